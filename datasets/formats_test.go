package datasets

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func rowsOf(a mat.Matrix) [][]float64 {
	n, _ := a.Dims()
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = mat.Row(nil, i, a)
	}
	return rows
}

// bzip2ed is "+1 1:2\n" compressed; the standard library cannot write the format.
const bzip2ed = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x87\xa0\x39\xd5\x00\x00\x01\x58\x00\x00\x10\x40\x08\x30\x10\x20\x00\x30\xc0\x08\x68\xfd\x50\x61\xcf\x17\x72\x45\x38\x50\x90\x87\xa0\x39\xd5"

func TestLIBSVM(t *testing.T) {
	for _, c := range []struct {
		content, want string
		opts          []Option
	}{
		{"# note\r\n+1 qid:7 3:-1e1 1:.5 # why\r\n\r\n-1\r\n2.5\t2:4 ", "[[0.5 0 -10] [0 0 0] [0 4 0]] [1 -1 2.5]", nil},
		{"1 1:2\n0 0:3\n", "[[0 2] [3 0]] [1 0]", nil},
		{"1 1:2\n", "[[2 0 0]] [1]", with(Columns(3))},
		{"1 1:2\n", "[[0 2]] [1]", with(ZeroBased())},
		{bzip2ed, "[[2]] [1]", nil},
	} {
		X, y, err := ReadLIBSVM(file(t, c.content), c.opts...)
		if err != nil {
			t.Fatalf("%q: %v", c.content, err)
		}
		wantPrinted(t, fmt.Sprint(rowsOf(X), y), c.want)
	}
	for content, want := range map[string]string{
		"1 1:2\n1 2:x\n": `line 2: "2:x"`, "1 1:nan": `"1:nan"`, "1 -1:2": `"-1:2"`, "1 2": `"2"`, "1 1:1 1:2": "twice",
		"1,2 1:1": "response", "1 4:1": "Columns(3)", "1 0:1": "ZeroBased", "# only\n": "no data",
	} {
		_, _, err := ReadLIBSVM(file(t, content), Columns(3))
		wantError(t, err, want)
	}
}

func TestLongLIBSVM(t *testing.T) {
	X, _, err := ReadLIBSVM(file(t, "1 1:7\n"+strings.Repeat("1 1:1 2:2 3:3 4:4\n", 20000)))
	wantPrinted(t, fmt.Sprint(must(X, err).NNZ(), X.At(0, 0), X.At(20000, 3)), "80001 7 4")
}

const banner = "%%MatrixMarket matrix "

var marketFiles = map[string]string{
	"coordinate real general\n% note\n\n2 3 3\n1 3 1.5D0\n2 1 -2\n2 1 1\n": "[[0 0 1.5] [-1 0 0]]",
	"Coordinate Integer Symmetric\r2 2 2\r1 1 5\r2 1 7\r":                  "[[5 7] [7 0]]",
	"coordinate pattern symmetric\n2 2 1\n1 2\n":                           "[[0 1] [1 0]]",
	"coordinate real skew-symmetric\n2 2 1\n2 1 3\n":                       "[[0 -3] [3 0]]",
	"coordinate real general\n1 2 0\n":                                     "[[0 0]]",
	"array real general\n2 3\n1\n2\n3\n4\n5\n6\n":                          "[[1 3 5] [2 4 6]]",
	"array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n":                        "[[1 2 3] [2 4 5] [3 5 6]]",
	"array real skew-symmetric\n3 3\n1\n2\n3\n":                            "[[0 -1 -2] [1 0 -3] [2 3 0]]",
}

func TestMatrixMarket(t *testing.T) {
	for content, want := range marketFiles {
		wantPrinted(t, rowsOf(must(ReadMatrixMarket(file(t, gzipped(banner+content))))), want)
	}
	for content, want := range map[string]string{
		"coordinate complex general\n1 1 1\n1 1 1 1\n":     `"complex"`,
		"coordinate real general\n2 2 2\n1 1 1\n":          "ends after 1 of the 2",
		"coordinate real general\n2 2 1\n1 1 1\n2 2 1\n":   "line 4: there are more",
		"coordinate real general\n2 2 1\n0 1 1\n":          "count from 1",
		"coordinate real general\n2 2 1\n1 1\n":            "line 3",
		"coordinate real general\n2 2 1\n1 1 1 1\n":        "line 3",
		"coordinate real general\n-2 2 1\n":                "line 2",
		"coordinate real symmetric\n2 3 0\n":               "square",
		"coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n": "one triangle",
		"coordinate real skew-symmetric\n2 2 1\n1 1 1\n":   "diagonal",
		"coordinate\n": "banner",
	} {
		_, err := ReadMatrixMarket(file(t, banner+content))
		wantError(t, err, want)
	}
}

// The files in testdata/npy were written by NumPy.
func TestNPY(t *testing.T) {
	paths := must(filepath.Glob("testdata/npy/matrix_*.npy"))
	wantPrinted(t, len(paths), "14")
	for _, path := range paths {
		want := "[[1 -2 3] [4 -5 120]]"
		if strings.Contains(path, "matrix_u") {
			want = strings.ReplaceAll(want, "-", "")
		}
		wantPrinted(t, rowsOf(must(ReadNPY(path))), want)
	}
	wantPrinted(t, rowsOf(must(ReadNPY(file(t, gzipped(fixture("npy/bool.npy")))))), "[[1] [0]]")
	wantPrinted(t, rowsOf(must(ReadNPY("testdata/npy/half.npy"))), fmt.Sprint([][]float64{{0x1p-24}, {-65504}, {math.Inf(1)}, {math.NaN()}}))
	good := fixture("npy/matrix_f8.npy")
	wantPrinted(t, rowsOf(must(ReadNPY(file(t, strings.Replace(good, "), }", ")}  ", 1))))), "[[1 -2 3] [4 -5 120]]")
	for content, want := range map[string]string{
		fixture("npy/cube.npy"): "shape [2 2 2]", fixture("npy/complex.npy"): "<c16", fixture("npy/record.npy"): "dtype",
		good[:len(good)-8]: "cut short", good[:40]: "cut short", strings.Replace(good, "}", " ", 1): "malformed", "1,2\n": "not a NumPy array",
	} {
		_, err := ReadNPY(file(t, content))
		wantError(t, err, want)
	}
}

func TestRatings(t *testing.T) {
	for _, content := range []string{
		"10::7::4.5::978300760\n2::7::3::978300761\n2::31::1::978300762\n",
		"10\t7\t4.5\n2\t7\t3\n2\t31\t1\n",
		"userId,movieId,rating,timestamp\n10,7,4.5,1\n2,7,3,1\n10,31,NA,1\n2,31,1,1\n",
		";Rating;item_id;User ID\n0;4,5;7;10\n1;3;7;2\n2;1;31;2\n",
	} {
		r := must(ReadRatings(file(t, content)))
		wantPrinted(t, fmt.Sprint(r.Entries, r.Users, r.Items), "[{1 0 4.5} {0 0 3} {0 1 1}] [2 10] [7 31]")
	}
	r := must(ReadRatings(file(t, "who,what,mark\nu1,0195153448,5\nu2,034545104X,0\nu2,0195153448,\n")))
	wantPrinted(t, fmt.Sprint(r, r.Items), "2 ratings of 2 items by 2 users\nNote: left out 1 row with no rating [0195153448 034545104X]")
	for content, want := range map[string]string{
		"1,2,3\n4,5,6\n1,2,4\n": "lines 1 and 3", "1,2\n3,4\n": "three columns", "u,i,r\n1,2,good\n": "holds text", "u,i,r\n1,2,3\n,2,3\n": "line 3",
		"u,i,r\n1,1,NA\n2,1,5\n1,1,3\n1,1,4\n": "lines 4 and 5",
	} {
		_, err := ReadRatings(file(t, content))
		wantError(t, err, want)
	}
}

func pngOf(img image.Image) []byte {
	var b bytes.Buffer
	must(0, png.Encode(&b, img))
	return b.Bytes()
}

func TestImageBrightness(t *testing.T) {
	img := image.NewNRGBA(image.Rect(0, 0, 3, 2)) // transparent, so white
	img.Set(0, 0, color.Black)
	img.Set(1, 0, color.NRGBA{R: 255, A: 255})
	img.Set(0, 1, color.Gray{Y: 51})
	data := pngOf(img)
	wantPrinted(t, rowsOf(must(ReadImage(file(t, data)))), "[[0 0.299 1] [0.2 1 1]]")
	_, err := ReadImage(file(t, data[:len(data)-20]))
	wantError(t, err, "cut short")
	_, err = ReadImage(file(t, "GIF89a"))
	wantError(t, err, "not a PNG or JPEG")
}

// photograph is a 16×8 JPEG, black but for its stored top left corner.
func photograph(orientation byte) string {
	img := image.NewGray(image.Rect(0, 0, 16, 8))
	for i := range 16 {
		img.SetGray(i%4, i/4, color.Gray{Y: 255})
	}
	var b strings.Builder
	must(0, jpeg.Encode(&b, img, nil))
	exif := "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(orientation) + "\x00\x00\x00\x00\x00\x00"
	return b.String()[:2] + exif + b.String()[2:]
}

func TestPhotographsAreTurnedUpright(t *testing.T) {
	// Where Exif says that the stored top left corner is seen.
	for k, corner := range [][2]int{{0, 0}, {0, 15}, {7, 15}, {7, 0}, {0, 0}, {0, 7}, {15, 7}, {15, 0}} {
		a := must(ReadImage(file(t, photograph(byte(k+1)))))
		if rows, _ := a.Dims(); rows != 8+k/4*8 || a.At(corner[0], corner[1]) < 0.8 {
			t.Errorf("orientation %d: %.1f", k+1, rowsOf(a))
		}
	}
}
