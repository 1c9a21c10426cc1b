package datasets

import (
	"image"

	"gonum.org/v1/gonum/mat"
)

// grayMatrix returns the brightness of each pixel, from 0 to 1, with the
// weights of ITU-R BT.601. Transparent pixels are laid over white.
func grayMatrix(img image.Image) *mat.Dense {
	box := img.Bounds()
	a := mat.NewDense(box.Dy(), box.Dx(), nil)
	for i := range box.Dy() {
		row := a.RawRowView(i)
		for j := range row {
			r, g, b, alpha := img.At(box.Min.X+j, box.Min.Y+i).RGBA()
			row[j] = float64(299*r+587*g+114*b+1000*(0xffff-alpha)) / (1000 * 0xffff)
		}
	}
	return a
}
