// Package recovery asks whether estimation gets back what was put in: it draws a truth from the
// prior or holds it, simulates data, estimates, and repeats.
//
// A [Study] lives in a folder. Each estimation depends on the seed, its replication and its
// sample's length alone, and is stored as it ends, so any process may do any of them in any order.
package recovery
