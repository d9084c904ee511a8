package generate

import (
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/templates"
)

// licenceName is that of the file which each folder of the output has, so that any can be vendored alone.
const licenceName = "LICENSE"

// addLicence puts one in the outermost folder of some files.
func addLicence(files output.Files) {
	outermost := ""
	for name := range files {
		if folder := path.Dir(name); outermost == "" || len(folder) < len(outermost) {
			outermost = folder
		}
	}
	files[path.Join(outermost, licenceName)] = []byte(templates.Licence)
}

// Flag returns the value that a command line in a file's header gives a flag, or "".
func Flag(command, name string) string {
	words := strings.Fields(command)
	if i := slices.Index(words, "--"+name); i >= 0 && i+1 < len(words) {
		return words[i+1]
	}
	return ""
}

var defineFlag = regexp.MustCompile(`--define '([^']*)'`)

// Definitions returns the texts that a command line in a file's header gives --define.
func Definitions(command string) (texts []string) {
	for _, match := range defineFlag.FindAllStringSubmatch(command, -1) {
		texts = append(texts, match[1])
	}
	return texts
}

// neighbours returns the command that made each language in dir that these options leave alone.
func (o Options) neighbours(dir string) map[string]string {
	commands := map[string]string{}
	for _, backend := range Backends {
		if command := output.CommandOf(dir, backend.Name()); command != "" && !slices.Contains(o.Backends, backend) {
			commands[backend.Name()] = command
		}
	}
	return commands
}

// CheckNeighbours refuses to replace a corpus that a library in another language needs.
func (o Options) CheckNeighbours(dir string) error {
	for language, command := range o.neighbours(dir) {
		if Flag(command, "format") != Flag(o.Command(), "format") || Flag(command, "arith") != Flag(o.Command(), "arith") {
			return fmt.Errorf("%s holds a library for another format or arithmetic, whose corpus this would replace; "+
				"choose another --out, or leave out --lang to replace both", filepath.Join(dir, language))
		}
		for _, f := range o.Definitions {
			differs := func(text string) bool { return strings.HasPrefix(text, f.Name+"(") && text != f.Definition }
			if slices.ContainsFunc(Definitions(command), differs) {
				return fmt.Errorf("%s holds a library with another definition of %s, whose corpus this would replace; "+
					"choose another --out, or leave out --lang to replace both", filepath.Join(dir, language), f.Name)
			}
		}
	}
	return nil
}

// Changes compares the files with a directory. A licence of the user's own stays, and so does
// the corpus of each function that a library in another language has.
func (o Options) Changes(dir string, files output.Files) (*output.Changes, error) {
	if err := o.CheckNeighbours(dir); err != nil {
		return nil, err
	}
	changes, err := output.Compare(dir, files)
	if err != nil {
		return nil, err
	}
	changes.Foreign = slices.DeleteFunc(changes.Foreign, func(name string) bool { return path.Base(name) == licenceName })
	for _, command := range o.neighbours(dir) {
		functions := Flag(command, "funcs")
		changes.Orphaned = slices.DeleteFunc(changes.Orphaned, func(name string) bool {
			function := strings.TrimSuffix(path.Base(name), path.Ext(name))
			return name == corpus.FileName(function) &&
				(functions == "" || slices.Contains(strings.Split(functions, ","), function))
		})
	}
	return changes, nil
}
