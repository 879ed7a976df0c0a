// Prices have a unit root; inflation and the gap have none.
var p pi x;
varexo u v;
model(linear);
p = p(-1) + pi;
pi = 0.5*pi(+1) + 0.3*pi(-1) + 0.1*x + u;
x = 0.8*x(-1) + v;
end;
varobs pi;
shocks; var u; stderr 0.2; var v; stderr 1; var pi; stderr 0.5; end;
stoch_simul(irf=0, ar=1, conditional_variance_decomposition=4);
stoch_simul(irf=0, hp_filter=100);
