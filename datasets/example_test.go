package datasets_test

import (
	"fmt"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/optkit"
)

func ExampleDiabetes() {
	d := datasets.Diabetes().Standardized()
	fit := optkit.Must(optkit.Lasso(d.X, d.Y, 400))
	for j, b := range fit.X {
		if b != 0 {
			fmt.Println(d.Features[j])
		}
	}
	// Output:
	// bmi
	// bp
	// ltg
}

func ExampleTable_Dataset() {
	table := optkit.Must(datasets.ReadTable("testdata/houses.csv"))
	d := optkit.Must(table.Dataset(datasets.Design{Response: "price", Missing: datasets.DropRows}))
	fmt.Println(d)
	fmt.Println(d.Features, d.X.RawRowView(0), d.Y)
	// Output:
	// 3 observations of 4 features
	// Note: dropped 1 of 4 rows with missing values (1 in "Price"), at line 6
	// [Size Town=Bern Town=Oslo Town=Rome] [71.5 0 1 0] [410 385 260]
}
