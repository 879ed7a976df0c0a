// endval without steady, with long leads.
var x y; varexo e;
model;
x = 0.5*x(-1) + 0.2*x(-2) + e;
y = 0.4*y(+3) + x + e(+2);
end;
initval; x = 1; y = 5; e = 1; end;
endval; x = 3; y = 2; e = 2; end;
simul(periods=6);
