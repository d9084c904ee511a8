package main

import (
	"errors"
	"fmt"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/emit"
	golang "github.com/oddmath/oddmath/emit/go"
)

var (
	notIdentifier = regexp.MustCompile(`^[^A-Za-z]+|\W+`)
	cKeywords     = strings.Fields(`auto bool char class do double enum extern float inline int long register restrict short
		signed sizeof static typedef union unsigned void volatile while`)
	// reservedPackages mean something to the go command or to CMake, or would hide a C header.
	reservedPackages = strings.Fields(`main init internal vendor testdata documentation all clean help install test
		errno fenv features immintrin inttypes limits math stddef stdint stdio stdlib string strings`)
	// reservedModules are patterns of the go command, or would hide a package that the emitted code imports.
	reservedModules = strings.Fields(`all cmd go main std tool toolchain work C errors fmt internal math strconv strings sync unsafe`)
	// cmakeWords are, in just this case, CMake's own targets and the keywords of the commands that take the package's name.
	cmakeWords = strings.Fields(`edit_cache rebuild_cache preinstall ALL_BUILD RUN_TESTS ZERO_CHECK
		ALIAS ARCHIVE BUNDLE COMPONENT CONFIGURATIONS CXX_MODULES_BMI DESTINATION EXCLUDE_FROM_ALL EXPORT FILE FILE_SET
		FRAMEWORK IMPORTED INCLUDES INTERFACE LIBRARY MODULE NAMELINK_COMPONENT NAMELINK_ONLY NAMELINK_SKIP NAMESPACE OBJECT
		OBJECTS OPTIONAL PERMISSIONS PRIVATE_HEADER PROPERTIES PUBLIC_HEADER RENAME RESOURCE RUNTIME RUNTIME_DEPENDENCIES
		RUNTIME_DEPENDENCY_SET SHARED STATIC TARGETS TYPE UNKNOWN`)
)

// checkIdentifier lets through only names that are safe in Go, C, CMake and paths.
func checkIdentifier(flag, value string, reserved []string) error {
	const maxLength = 64
	mended := strings.TrimLeft(notIdentifier.ReplaceAllString(value, "_"), "_")
	mended = mended[:min(len(mended), maxLength)]
	taken := token.IsKeyword(mended) || slices.Contains(cKeywords, mended) ||
		slices.Contains(reserved, strings.ToLower(mended))
	switch {
	case mended == "" || taken:
		if mended != value || value == "" {
			return fmt.Errorf("--%s %q is not an identifier; did you mean %q?", flag, value, "my"+mended)
		}
		return fmt.Errorf("--%s %q is a keyword or a reserved name; did you mean %q?", flag, value, "my"+mended)
	case mended != value:
		return fmt.Errorf("--%s %q is not an identifier of up to %d ASCII letters, digits and underscores that "+
			"starts with a letter; did you mean %q?",
			flag, value, maxLength, mended)
	case reserved != nil && strings.HasSuffix(value, "_test"):
		return fmt.Errorf("--%s %q is the name of a Go test package; did you mean %q?", flag, value,
			strings.TrimSuffix(value, "_test"))
	}
	return nil
}

// checkModule lets through only a path that the go command accepts for a module, and that a program can import.
func checkModule(path string, backends []emit.Backend) error {
	const maxLength = 256
	if len(path) > maxLength {
		return fmt.Errorf("--module %.40q... is over %d bytes long", path, maxLength)
	}
	if err := module.CheckImportPath(path); err != nil {
		return fmt.Errorf("--module: %w; give a path such as example.com/oddmath", err)
	}
	first, _, _ := strings.Cut(path, "/")
	switch _, _, ok := module.SplitPathVersion(path); {
	case !ok:
		return fmt.Errorf("--module %q ends in a bad major version; the least is /v2", path)
	case slices.Contains(reservedModules, first):
		return fmt.Errorf("--module %q starts with a name that Go reserves; did you mean %q?", path, "example.com/"+path)
	case backends != nil && !slices.Contains(backends, golang.Backend):
		return errors.New("--module is for the Go package, which --lang leaves out")
	}
	return nil
}

// checkCMakeName refuses a package whose C library CMake could not build.
func checkCMakeName(name string) error {
	if slices.Contains(cmakeWords, name) {
		return fmt.Errorf("--package %q is a name that CMake reserves; did you mean %q?", name, "my"+name)
	}
	return nil
}

// These are the functions of <math.h> and <complex.h>, without their suffixes, that end in the name of
// something else: those that C99 reserves, and those of C23 and glibc.
var (
	c99Names = strings.Fields(`acos asin atan acosh asinh atanh lgamma tgamma lround llround cpow cexp cexp2 cexpm1
		clog clog2 clog10 clog1p csin ccos ctan csinh ccosh ctanh casin cacos catan casinh cacosh catanh
		csqrt cerf cerfc clgamma ctgamma`)
	laterNames = strings.Fields(`acospi asinpi atanpi sincos rsqrt fsqrt dsqrt`)
)

// checkPrefix refuses a prefix that would make the C library declare a standard function.
func checkPrefix(prefix string, target format.Format, functions []*funcs.Function) error {
	stems := map[string]string{"round": ""}
	for _, f := range functions {
		stems[f.Name] = map[bool]string{true: "f"}[target == format.Float32]
	}
	for _, stem := range slices.Sorted(maps.Keys(stems)) {
		if slices.Contains(c99Names, prefix+stem) || slices.Contains(laterNames, prefix+stem) {
			return fmt.Errorf("--prefix %q would declare %s, a name of the standard C library; did you mean %q?",
				prefix, prefix+stem+stems[stem], prefix+"_")
		}
	}
	return nil
}

// withoutClashes leaves out each function to which the prefix would give a name from a later standard
// than C99. So a prefix that once served still does when the catalogue grows.
func (f *flags) withoutClashes(target format.Format, functions []*funcs.Function) []*funcs.Function {
	if slices.ContainsFunc(functions, func(one *funcs.Function) bool {
		return slices.Contains(c99Names, f.prefix+one.Name)
	}) {
		return functions // the prefix is refused
	}
	return slices.DeleteFunc(functions, func(one *funcs.Function) bool {
		err := checkPrefix(f.prefix, target, one.Results())
		if err != nil {
			f.cmd.PrintErrf("%s is left out: %v\n", one.Name, err)
		}
		return err != nil
	})
}
