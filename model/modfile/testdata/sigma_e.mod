% The old way to give the covariance.
var a b; varexo e u; parameters s;
s = 0.2;
model(linear); a = e; b = u + a(-1); end;
Sigma_e = [0.04 (s*0.1); 0.09];
stoch_simul(irf=5);
