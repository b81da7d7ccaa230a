package design

import "fmt"

// blockProperties describe a block, in the list "blocks" or on its own.
const blockProperties = `
    "kind": {
      "enum": ["map2", "map3", "circulant", "coxian"],
      "description": "The block: any two-state MAP (the default), the special MAP(3) with two decays, a circulant MAP whose correlation oscillates, or independent Coxian gaps of any SCV."
    },
    "model": {
      "type": "string", "format": "path", "minLength": 1,
      "description": "A model file to use as the block, in place of kind. Only its mean can be changed."
    },
    "mean": {
      "type": "number", "minimum": 1e-30, "maximum": 1e30,
      "description": "The mean gap. Beside blocks, it scales the whole process. If none is given anywhere, the whole has the trace's mean, or 1 without a trace."
    },
    "scv": {
      "type": "number", "maximum": 1e9,
      "description": "The squared coefficient of variation; 1 if not given. Beside blocks, it is their product's, and the blocks without one share it equally."
    },
    "third_moment": {
      "type": "number", "minimum": -1e100, "maximum": 1e100,
      "description": "E[X³] of a map2 or coxian, at the mean given beside it or else at mean 1. By default the phases have balanced means."
    },
    "decay": {
      "type": "number",
      "description": "γ₂, the ratio by which autocorrelation falls per lag; 0 if not given. For a circulant, its modulus."
    },
    "second_decay": {"type": "number", "description": "γ₃, the other decay of a map3; 0 if not given."},
    "period": {"type": "number", "maximum": 1e9, "description": "The arrivals in one cycle of a circulant's correlation. Required for it."},
    "states": {
      "type": "integer", "minimum": 1, "maximum": 1000000,
      "description": "The states of a circulant, by default its period rounded; or the most that a coxian may have, by default 32."
    }`

var optionsSchema = fmt.Sprintf(`{
  "type": "object",
  "additionalProperties": false,
  "properties": {%[1]s,
    "blocks": {
      "description": "Several blocks to combine, each with the options above and perhaps a name. Sweep one as blocks.NAME.decay.",
      "type": "array", "minItems": 1, "maxItems": 64,
      "items": {
        "type": "object",
        "additionalProperties": false,
        "properties": {
          "name": {"type": "string", "minLength": 1, "maxLength": 200, "description": "How sweeps and messages refer to the block."},%[1]s
        }
      }
    },
    "combine": {
      "enum": ["product", "superposition"], "default": "product",
      "description": "The Kronecker product composition of the blocks, or their merged arrivals."
    },
    "infeasible": {
      "enum": ["refuse", "nearest"], "default": "refuse",
      "description": "Whether a value that no such process has is an error, or is replaced by the nearest feasible one with a warning."
    }
  }
}`, blockProperties)

// A block is a request for one small process. Nil and zero mean not given.
type block struct {
	Name, Kind, Model  string
	Mean               float64
	SCV, Decay, Period *float64
	ThirdMoment        *float64 `json:"third_moment"`
	SecondDecay        *float64 `json:"second_decay"`
	States             int
}

type options struct {
	block
	Blocks              []block
	Combine, Infeasible string
}

// takes lists the options of each kind of block, beside its name and mean.
var takes = map[string][]string{
	"map2":      {"kind", "scv", "third_moment", "decay"},
	"map3":      {"kind", "scv", "decay", "second_decay"},
	"circulant": {"kind", "scv", "decay", "period", "states"},
	"coxian":    {"kind", "scv", "third_moment", "states"},
	"model":     {"model"},
}

// given returns the names of the options that are set, other than name and mean.
func (b block) given() (names []string) {
	for _, option := range []struct {
		name string
		set  bool
	}{
		{"kind", b.Kind != ""}, {"model", b.Model != ""}, {"scv", b.SCV != nil}, {"third_moment", b.ThirdMoment != nil},
		{"decay", b.Decay != nil}, {"second_decay", b.SecondDecay != nil}, {"period", b.Period != nil}, {"states", b.States != 0},
	} {
		if option.set {
			names = append(names, option.name)
		}
	}
	return names
}

// kind returns the block's key in takes.
func (b block) kind() string {
	switch {
	case b.Model != "":
		return "model"
	case b.Kind == "":
		return "map2"
	}
	return b.Kind
}

func valueOr(option *float64, otherwise float64) float64 {
	if option == nil {
		return otherwise
	}
	return *option
}
