package coursework

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// decl is one top-level declaration of a cell.
type decl struct {
	source   string
	isImport bool
	names    []string // what it declares; a method is Type.Method
	uses     []string // the identifiers in it
}

// splitCell returns a cell's declarations, with GoNB's magic and shell lines
// blanked, and the statements that follow its %% line.
func splitCell(source string) (declarations, body string) {
	lines := strings.Split(source, "\n")
	for i, line := range lines {
		if strings.HasPrefix(line, "%%") || strings.HasPrefix(line, "%main") {
			return strings.Join(lines[:i], "\n"), strings.Join(lines[i+1:], "\n")
		}
		if strings.HasPrefix(line, "%") || strings.HasPrefix(line, "!") {
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n"), ""
}

// parseDecls returns what a cell declares, other than func main.
func parseDecls(cell string) ([]*decl, error) {
	source, _ := splitCell(cell)
	source = "package main;" + source
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	text := func(n ast.Node) string {
		offset := files.File(file.Pos()).Offset
		return source[offset(n.Pos()):offset(n.End())]
	}
	var decls []*decl
	for _, spec := range file.Imports {
		decls = append(decls, &decl{source: "import " + text(spec), isImport: true, names: []string{importName(spec)}})
	}
	for _, node := range file.Decls {
		if names := declaredNames(node); len(names) > 0 && names[0] != "main" {
			bare, qualifiers := identifiers(node)
			decls = append(decls, &decl{source: text(node), names: names, uses: append(bare, qualifiers...)})
		}
	}
	return decls, nil
}

var majorVersion = regexp.MustCompile(`[/.]v\d+$`)

func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	importPath, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return path.Base(majorVersion.ReplaceAllString(importPath, ""))
}

func declaredNames(node ast.Decl) (names []string) {
	switch node := node.(type) {
	case *ast.FuncDecl:
		if node.Recv.NumFields() == 0 {
			return []string{node.Name.Name}
		}
		if receiver, _ := identifiers(node.Recv.List[0].Type); len(receiver) > 0 {
			return []string{receiver[0] + "." + node.Name.Name}
		}
	case *ast.GenDecl:
		for _, spec := range node.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					if name.Name != "_" {
						names = append(names, name.Name)
					}
				}
			}
		}
	}
	return names
}

// identifiers lists the names in root that stand alone, and those that stand
// before a dot. Names after a dot refer to no declaration of a notebook's.
func identifiers(root ast.Node) (bare, qualifiers []string) {
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			bare = append(bare, node.Name)
		case *ast.SelectorExpr:
			if x, ok := node.X.(*ast.Ident); ok {
				qualifiers = append(qualifiers, x.Name)
			} else {
				ast.Inspect(node.X, visit)
			}
			return false
		}
		return true
	}
	ast.Inspect(root, visit)
	return bare, qualifiers
}

// scope holds the declarations in force, by name. As in GoNB, the latest wins.
type scope map[string]*decl

func (s scope) add(decls ...*decl) {
	for _, d := range decls {
		for _, name := range d.names {
			s[name] = d
		}
	}
}
