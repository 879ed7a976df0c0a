package higherorder

var Count, NewPaths, Repeats = count, newPaths, repeats
