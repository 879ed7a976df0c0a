package identifycmd

import (
	"slices"
	"testing"
)

func TestProfilesAndSurfaces(t *testing.T) {
	var profiles profilesValue
	var surfaces surfacesValue
	if profiles.Set("rho = 0.5, 0.9") != nil || profiles.Set("phi") != nil || surfaces.Set("a, b") != nil {
		t.Fatal("a good value was refused")
	}
	if !slices.Equal(profiles[0].values, []float64{0.5, 0.9}) || profiles[1].values != nil || surfaces[0] != [2]string{"a", "b"} {
		t.Errorf("got %v and %v", profiles, surfaces)
	}
	for _, bad := range []string{"rho", "a,b", "a=", "a=1,x", "a=Inf"} {
		if profiles.Set(bad) == nil {
			t.Errorf("--profile %s was accepted", bad)
		}
	}
	for _, bad := range []string{"a", "a,a", "a,b,c"} {
		if surfaces.Set(bad) == nil {
			t.Errorf("--surface %s was accepted", bad)
		}
	}
}
