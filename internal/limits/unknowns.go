package limits

// Unknowns bounds a dense least-squares problem, whose time grows with its cube.
var Unknowns = Limit{"least-squares size", "unknowns", "BURSTLAB_MAX_UNKNOWNS", 4096}
