// A second initval keeps what it does not name, also after endval; resid leaves the values alone.
var x y; varexo e;
model;
x = 0.5*x(-1) + e;
y = 0.5*y(+1) + x;
end;
initval; x = 1; y = 2; end;
initval; e = x/4; end;
resid;
endval; y = y + 1; end;
initval; e = 1; end;
check;
simul(periods=5);
