package schema

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

var testCatalog = Catalog{
	Fitters: []Declaration{
		{Name: "poisson"},
		{Name: "kpc", Options: `{"type": "object", "additionalProperties": false, "properties": {
			"restarts": {"type": "integer", "minimum": 1}, "block": {"enum": ["map2", "map3"]}}}`},
	},
	Evaluators: []Declaration{{Name: "moments"}},
	Queues: []Declaration{{Name: "fcfs", Options: `{"type": "object", "additionalProperties": false,
		"required": ["utilization"], "properties": {"utilization": {"type": "array", "items": {"type": "number"}}}}`}},
}

// inFolder makes a folder with the files, given as name and content in turn, the
// working one.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if err := errors.Join(os.MkdirAll(filepath.Dir(files[i]), 0o777), os.WriteFile(files[i], []byte(files[i+1]), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func mustLoad(t *testing.T, path string, overrides ...string) *Spec {
	t.Helper()
	spec, err := Load(path, testCatalog, overrides)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

const wholeSpec = `version: 1
name: größe
seed: 18446744073709551615
timeout: 1m30s
traces:
  - {name: a, path: a.csv, columns: {time: 1}, holdout: 0.25}
  - {name: b, moments: [1, 3]}
weights: [{name: w, decay: 0.1}]
methods:
  - {fitter: poisson, traces: a}
  - {name: k, fitter: kpc, orders: [4, auto], weights: [w], repeats: 3, timeout: 5, options: {restarts: 2}}
evaluators: [moments, {name: moments, as: again}]
queues:
  - {name: q, kind: fcfs, utilization: [0.5]}
`

func TestLoadDecodesEveryPart(t *testing.T) {
	inFolder(t, "s.yaml", wholeSpec)
	spec := mustLoad(t, "s.yaml")
	equal(t, "seed", spec.Seed, uint64(1<<64-1))
	equal(t, "read options", string(spec.Traces[0].Read), `{"columns":{"time":1}}`)
	equal(t, "published", string(spec.Traces[1].Published), `{"moments":[1,3]}`)
	poisson, kpc := spec.Methods[0], spec.Methods[1]
	equal(t, "poisson", []any{poisson.Name, poisson.Traces, poisson.Repeats, poisson.Timeout}, []any{"poisson", []string{"a"}, 1, 90 * time.Second})
	equal(t, "kpc", []any{kpc.Name, kpc.Orders, kpc.Repeats, kpc.Timeout}, []any{"k", []int{4, Auto}, 3, 5 * time.Second})
	var scenarios []string
	for _, s := range spec.Scenarios {
		scenarios = append(scenarios, fmt.Sprintf("%s %s %s", s.Name, s.Evaluator, s.Options.JSON))
	}
	equal(t, "scenarios", scenarios, []string{"moments moments {}", "again moments {}", `q fcfs {"utilization":[0.5]}`})
}

func TestEditorsSpellingsLoadAlike(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(wholeSpec)
	for name, text := range map[string]string{
		"BOM": "\uFEFF" + wholeSpec, "UTF-16": utf16, "CRLF": strings.ReplaceAll(wholeSpec, "\n", "\r\n"),
		"CR": strings.ReplaceAll(wholeSpec, "\n", "\r"), "markers": "---\n" + wholeSpec + "---\n",
	} {
		inFolder(t, "s.yaml", text)
		spec := mustLoad(t, "s.yaml")
		equal(t, name, []any{spec.Name, len(spec.Methods), len(spec.Scenarios)}, []any{"größe", 2, 3})
	}
}

func TestAllFaultsComeAtOnce(t *testing.T) {
	inFolder(t, "s.yaml", `traces:
  - {name: aug89, pth: x}
methods:
  - {fitter: kcp}
  - {fitter: kpc, options: {restart: 2}, traces: [aug98]}
evaluators: [momnets]
`)
	_, err := Load("s.yaml", testCatalog, nil)
	for _, want := range []string{
		`s.yaml:2:19: unknown key "pth"; did you mean "path"?` + "\n    2 |   - {name: aug89, pth: x}\n      |                   ^",
		`s.yaml:4:14: "fitter" cannot be "kcp"; did you mean "kpc"?`,
		`s.yaml:5:29: unknown key "restart"; did you mean "restarts"?`,
		`s.yaml:5:51: the spec has no trace named "aug98"; did you mean "aug89"?`,
		`s.yaml:6:14: an entry of "evaluators" cannot be "momnets"; did you mean "moments"?`,
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("no %s in:\n%v", want, err)
		}
	}
}

const poissonOnly = "methods: [{fitter: poisson}]\n"

var faults = []struct{ spec, want string }{
	{"", "it is empty"},
	{"- a", "a spec is a mapping"},
	{"name: x\n", `key "methods" is missing`},
	{"methods:\n\t- x", "s.yaml:2:1: not YAML"},
	{"version:\u00a01\n" + poissonOnly, "s.yaml:1:9: not YAML: this is a no-break space"},
	{"name: caf\xe9\n" + poissonOnly, "UTF-8"},
	{poissonOnly + "---\nname: b", "s.yaml:2:1: a second YAML document"},
	{poissonOnly + "seed: 1\nseed: 2", `s.yaml:3:1: key "seed" is already set on line 2`},
	{poissonOnly + "seed: *s", "s.yaml:2:1: not YAML: unknown anchor"},
	{poissonOnly + "version: 2", "reads spec version 1, not 2"},
	{poissonOnly + `version: "1"`, `"version" must be 1, not "1"`},
	{"```yaml\n" + poissonOnly + "```", "s.yaml:1:1: not YAML: this line is a Markdown fence"},
	{poissonOnly + "name: 12", "put it in quotes"},
	{poissonOnly + "timeout: soon", "write it like 1h30m"},
	{poissonOnly + "weights: [{name: w, decay: .nan}]", "not a finite number"},
	{poissonOnly + "traces: [{name: t}]", "exactly one of"},
	{poissonOnly + "traces: [{name: t, model: m.json, holdout: 0.5}]", `"holdout" needs events`},
	{poissonOnly + "traces: [{name: t, path: x, url: 'https://example.org/x'}]", "sha256"},
	{poissonOnly + "traces: [{name: t, model: m.json, events: 9, skip: 2}]", `"skip" says how to read a file`},
	{poissonOnly + "traces: [{name: t, path: x, events: 9}]", `s.yaml:2:37: "events" works only beside "model"`},
	{poissonOnly + "checks: [{metric: m, min: 2, max: 1}]", "this check cannot pass"},
	{poissonOnly + "queues: [{kind: fcfs, utilization: high}]", `"utilization" must be a number or a list`},
	{poissonOnly + "queues: [{kind: fcfs}]", `key "utilization" is missing`},
	{poissonOnly + "checks: [{metric: m}]", "this check cannot fail"},
	{poissonOnly + "include: s.yaml", "the includes form a cycle, s.yaml -> s.yaml"},
	{poissonOnly + "include: absent.yaml", "s.yaml:2:10: cannot include absent.yaml"},
	{"methods: [{fitter: kpc}, {fitter: kpc}]", `name "kpc" is already used on line 1`},
	{"methods: [{fitter: kpc, orders: [0]}]", "must be at least 1"},
	{"methods: [{fitter: kpc, weights: [w]}]", `no weights named "w"`},
	{"methods: [{fitter: kpc, sweep: {restarts: [1, 0]}}]", `s.yaml:1:47: "restarts" must be at least 1`},
	{"methods: [{fitter: kpc, sweep: {restarts: [1, 1]}}]", "twice"},
	{"methods: [{fitter: kpc, paired: {restarts: [1, 2], block: [map2]}}]", "paired lists are of one length"},
}

func TestFaults(t *testing.T) {
	for _, fault := range faults {
		inFolder(t, "s.yaml", fault.spec)
		if _, err := Load("s.yaml", testCatalog, nil); !strings.Contains(fmt.Sprint(err), fault.want) {
			t.Errorf("%q gave %v, want %s", fault.spec, err, fault.want)
		}
	}
}

func TestLimitsNameTheirVariable(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	wide := "[" + strings.Repeat("1, ", 1000) + "]"
	for spec, variable := range map[string]string{
		laughs:                             "BURSTLAB_MAX_SPEC_VALUES",
		"a: &a [*a]":                       "BURSTLAB_MAX_NESTING",
		"a: &a {<<: *a}":                   "BURSTLAB_MAX_NESTING",
		"a: " + strings.Repeat("[", 20000): "BURSTLAB_MAX_NESTING",
		strings.Repeat("# x\n", 2<<20):     "BURSTLAB_MAX_SPEC_SIZE",
		"methods: [{fitter: kpc, sweep: {a: " + wide + ", b: " + wide + "}}]": "BURSTLAB_MAX_FITS",
	} {
		inFolder(t, "s.yaml", spec)
		if _, err := Load("s.yaml", testCatalog, nil); !strings.Contains(fmt.Sprint(err), variable) {
			t.Errorf("%.40q gave %.200v, want %s", spec, err, variable)
		}
	}
}

func TestIncludes(t *testing.T) {
	inFolder(t,
		"lab/shared/base.yaml", "name: base\nseed: 7\ntraces: [{name: t, path: t.csv}]\nmethods: [{fitter: poisson}, {fitter: kpc, orders: [2]}]",
		"lab/shared/more.yaml", "include: base.yaml\nevaluators: [moments]",
		"lab/s.yaml", "include: [shared/base.yaml, shared/more.yaml]\nmethods: [{fitter: kpc, orders: [8]}]")
	spec := mustLoad(t, "lab/s.yaml")
	equal(t, "name and seed", []any{spec.Name, spec.Seed}, []any{"s", uint64(7)})
	equal(t, "counts", []int{len(spec.Traces), len(spec.Methods), len(spec.Scenarios), len(spec.Files)}, []int{1, 2, 1, 3})
	equal(t, "replaced orders", spec.Methods[1].Orders, []int{8})
	equal(t, "folder of the included path", spec.Traces[0].Origin.Dir(), filepath.Join("lab", "shared"))

	found, err := Find("lab")
	equal(t, "specs in the folder", []any{found, err}, []any{[]string{"lab/s.yaml", "lab/shared/base.yaml"}, nil})
}

func TestSweepsAndOverrides(t *testing.T) {
	inFolder(t, "s.yaml", "methods:\n  - {name: all, fitter: kpc, sweep: {restarts: [1, 2], block: [map2, map3]}}\n"+
		"  - {name: pairs, fitter: kpc, paired: {restarts: [1, 2], block: [map2, map3]}}")
	spec := mustLoad(t, "s.yaml", "seed=9", "methods.all.orders=[4,8]", "methods.1.paired.restarts=[5,6]")
	points := func(m Method) (texts []string) {
		for _, v := range m.Variants {
			texts = append(texts, fmt.Sprint(v.Sweep["restarts"], v.Sweep["block"]))
		}
		return texts
	}
	equal(t, "sweep", points(spec.Methods[0]), []string{"1map2", "1map3", "2map2", "2map3"})
	equal(t, "paired", points(spec.Methods[1]), []string{"5map2", "6map3"})
	equal(t, "options", string(spec.Methods[1].Variants[1].Options.JSON), `{"block":"map3","restarts":6}`)
	equal(t, "overrides", []any{spec.Seed, spec.Methods[0].Orders}, []any{uint64(9), []int{4, 8}})

	for override, want := range map[string]string{
		"seed": "write PATH=VALUE", "sead=2": `did you mean "seed"?`, "methods.al.orders=2": `did you mean "all"?`, "seed=-1": "--set:1:6",
	} {
		if _, err := Load("s.yaml", testCatalog, []string{override}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("--set %s gave %v, want %s", override, err, want)
		}
	}
}

func TestTheSchemaForEditorsAgreesWithLoad(t *testing.T) {
	text, err := testCatalog.JSON()
	var document object
	if err = errors.Join(err, json.Unmarshal(text, &document)); err != nil {
		t.Fatal(err)
	}
	check, err := newValidator(document, document)
	if err != nil {
		t.Fatal(err)
	}
	for spec, valid := range map[string]bool{wholeSpec: true, "methods: [{fitter: kpc, options: {restart: 1}}]": false} {
		equal(t, "valid", check.validate(newParser().parse(&file{}, spec)) == nil, valid)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(wholeSpec, "seed=2")
	for _, fault := range faults {
		f.Add(fault.spec, "methods.0.orders=[2]")
	}
	path := filepath.Join(f.TempDir(), "s.yaml")
	f.Fuzz(func(t *testing.T, text, override string) {
		if strings.Contains(text, "include") && strings.Contains(text, "/") {
			t.Skip("it could name a file outside the test's folder")
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		spec, err := Load(path, testCatalog, []string{override})
		if faults, placed := errors.AsType[Errors](err); err != nil && (!placed || faults.Error() == "") {
			t.Fatalf("an error without a place: %v", err)
		}
		if err == nil && len(spec.Methods) == 0 {
			t.Fatal("a valid spec without methods")
		}
	})
}
