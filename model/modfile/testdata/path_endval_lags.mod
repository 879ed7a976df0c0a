// A permanent change between two steady states, with long leads and lags, and STEADY_STATE at the terminal one.
var x y; varexo e; parameters a;
a = 0.5;
model;
x = a*x(-1) + 0.2*x(-2) + e(-1) + 0.1*e(-2);
y = 0.4*y(+3) + x - STEADY_STATE(x) + e(+1);
end;
initval; e = 1; end;
steady;
a = 0.3;
endval; e = 2; end;
steady;
mshocks; var e; periods 2:3; values 1.5; end;
perfect_foresight_setup(periods=8);
perfect_foresight_solver;
