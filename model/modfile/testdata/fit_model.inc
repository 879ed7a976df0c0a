var x y z; varexo e u v; parameters a b g level;
a = 0.5; b = 0.3; g = 0.02; level = 2;
model;
x = (1-a)*level + a*x(-1) + e;
y = 3 + b*(y(-1) - 3) + 0.5*(x(+1) - level) + u;
z = 1.5 + v + 0.2*e;
end;
initval; x = 2; y = 3; z = 1.5; end;
varobs y x z;
