package schema

import "strings"

// pruned returns as much of a JSON Schema as can bear on a tree with these keys:
// a property that the tree nowhere has takes anything, and a definition that is
// then unused is left out. That halves the time to compile it.
func pruned(document object, keys map[string]bool) object {
	defs := object{}
	var prune func(value any) any
	prune = func(value any) any {
		switch value := value.(type) {
		case []any:
			forms := make([]any, len(value))
			for i, form := range value {
				forms[i] = prune(form)
			}
			return forms
		case object:
			if value["$id"] != nil { // A schema of its own, whose references stay within it.
				return value
			}
			rule := object{}
			for keyword, part := range value {
				switch keyword {
				case "$defs", "description":
				case "properties":
					properties := object{}
					for key, property := range dig(value, keyword) {
						if properties[key] = true; keys[key] {
							properties[key] = prune(property)
						}
					}
					rule[keyword] = properties
				case "items", "additionalProperties", "allOf", "anyOf", "if", "then":
					rule[keyword] = prune(part)
				default:
					rule[keyword] = part
				}
			}
			reference, _ := rule["$ref"].(string)
			if name, ok := strings.CutPrefix(reference, "#/$defs/"); ok && defs[name] == nil {
				defs[name] = true // In case it refers to itself.
				defs[name] = prune(dig(document, "$defs")[name])
			}
			return rule
		}
		return value
	}
	root, _ := prune(document).(object)
	root["$defs"] = defs
	return root
}

// addKeys notes every key in the tree.
func (n *node) addKeys(keys map[string]bool) map[string]bool {
	for _, key := range n.keys {
		keys[key.text()] = true
	}
	for _, item := range n.items {
		item.addKeys(keys)
	}
	return keys
}
