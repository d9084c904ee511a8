package tests

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// snapshot returns a new git repository, outside the checkout, with the checkout's present files.
func snapshot(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "oddmath")
	must(t, os.Mkdir(dir, 0o777))
	sh(t, dir, `(cd "$ROOT" && tar -cf - --exclude=.git --exclude=./dist .) | tar -xf -
		git init -q; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm snapshot`)
	return dir
}

const (
	module      = "github.com/oddmath/oddmath/"
	packagePath = module + "out/go/oddmath"
	// readmePath is the one that the README gives to --module.
	readmePath = "example.com/oddmath"
)

func TestLinkingC(t *testing.T) {
	needsTools(t)
	t.Parallel()
	program, output := example(t, "README.md", "c")
	const install = `emit --lang c --funcs exp,tanh,pow --out .; cmake -S c -B lib $SHARED; cmake --build lib
		ctest --test-dir lib --no-tests=error
		cmake --install lib --prefix "$PWD/first"; mv first prefix; export LD_LIBRARY_PATH="$PWD/prefix/lib"; `
	const build = `cmake -S app -B build -DCMAKE_PREFIX_PATH="$PWD/prefix"; cmake --build build; build/app; `
	const pkgConfig = `cc app/main.c $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs oddmath)
		./a.out >got; build/app | cmp - got
		emit --version | grep -F "version $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --modversion oddmath)"`
	for name, c := range map[string]struct{ find, script string }{
		"static": {
			"find_package(oddmath 0.1 REQUIRED)", install + "test -f prefix/lib/liboddmath.a; " + build + pkgConfig,
		},
		"shared": {
			"find_package(oddmath REQUIRED)",
			"SHARED=-DBUILD_SHARED_LIBS=ON; " + install + "test -f prefix/lib/liboddmath.so; " + build + pkgConfig,
		},
		"subdirectory": {
			"add_compile_options(-ffast-math)\nadd_subdirectory(c)",
			`emit --lang c --funcs exp,tanh,pow --out app; ` + build,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			write(t, dir, map[string]string{"app/main.c": program,
				"app/CMakeLists.txt": "cmake_minimum_required(VERSION 3.15)\nproject(app C)\n" +
					c.find + "\nadd_executable(app main.c)\ntarget_link_libraries(app oddmath::oddmath)\n"})
			contains(t, sh(t, dir, "PATH=/usr/bin:/bin:${PATH%%:*}; "+c.script), output)
		})
	}
}

func TestUnusedFunctionsAreDropped(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.c": "#include \"oddmath.h\"\nint main(int n, char **v) { return odd_expf(n) < 2; }\n"})
	symbols := sh(t, dir, `cc -Wl,--gc-sections -I"$OUT/c" main.c "$(library)"; ./a.out; nm a.out`)
	contains(t, symbols, "odd_expf", "exp_hard_inputs")
	if others := regexp.MustCompile(`\w*(log|sin|tan|erf|exp2|avx|inverses|128)\w*`).
		FindAllString(symbols, -1); others != nil {
		t.Errorf("a program that calls only odd_expf holds %v", others)
	}
}

func TestInstalling(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for name, fetch := range map[string]string{
		"git":     `git clone -q "file://$SOURCE" source; cd source`,
		"archive": `tar -xzf "$("$SOURCE/scripts/release" "$PWD")"; cd oddmath-*/`,
	} {
		t.Run(name, func(t *testing.T) {
			deepOnly(t, name == "git") // a recipe installs from a clone too
			t.Parallel()
			dir := t.TempDir()
			sh(t, dir, "SOURCE='"+snapshot(t)+"'; export GOBIN=$PWD/bin; mkdir work; cd work; "+fetch+
				"; go install ./cmd/emit")
			contains(t, sh(t, dir,
				`rm -rf work; bin/emit --version; bin/emit; diff -r -x float64 out "$OUT"
					bin/emit verify --funcs exp --inputs 4096 --cc 'cc -O0'`), "emit version", "0 wrong")
		})
	}
}
