package runner

// WriteTask saves the whole plan as one task for Work.
func (p *Plan) WriteTask(path string) error { return writeJSON(path, p.batch) }
