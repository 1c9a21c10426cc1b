package datasets

import (
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"

	"gonum.org/v1/gonum/mat"
)

// ReadImage reads a PNG or JPEG picture as a matrix of brightness, from 0 for
// black to 1 for white, with row 0 at the top. Colours are turned to grey,
// transparent pixels are laid over white, and a photograph is turned upright.
func ReadImage(path string, opts ...Option) (*mat.Dense, error) {
	return readFile(path, opts, parseImage)
}

func parseImage(s *source) (*mat.Dense, error) {
	packedSize := s.size
	s, err := s.unpacked()
	if err != nil {
		return nil, err
	}
	_, format, err := s.open()
	fromStart := func() io.Reader { return io.NewSectionReader(s.file, 0, s.size) }
	decodeConfig, decode, orientation := png.DecodeConfig, png.Decode, 1
	switch {
	case err != nil:
		return nil, err
	case s.size == 0:
		return nil, errEmpty
	case format == formatJPEG:
		decodeConfig, decode, orientation = jpeg.DecodeConfig, jpeg.Decode, jpegOrientation(fromStart())
	case format != formatPNG:
		return nil, errors.New("the file is not a PNG or JPEG image; save it as one")
	}
	size, err := decodeConfig(fromStart())
	if err != nil {
		return nil, fmt.Errorf("the image cannot be decoded: %w", err)
	}
	pixels := float64(size.Width) * float64(size.Height)
	if pixels == 0 {
		return nil, errEmpty
	}
	// Each pixel takes 8 bytes in the matrix, and about as many while it is decoded.
	if err = s.checkMemory(16 * pixels); err == nil {
		err = s.checkExpansion(pixels, packedSize)
	}
	if err != nil {
		return nil, fmt.Errorf("the image is %d×%d: %w", size.Width, size.Height, err)
	}
	img, err := decode(fromStart())
	if err != nil {
		return nil, damaged(err)
	}
	return upright(grayMatrix(img), orientation), nil
}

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
