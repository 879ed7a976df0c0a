// A correlation uses the variances of its own block; later variances leave the covariance alone.
var a b c d; varexo e u v w; parameters s;
s = 0.2;
model(linear); a = e; b = u + a(-1); c = v; d = w; end;
shocks; var w = 9; end;
shocks(overwrite);
corr e, u = 0.5; var e; stderr s; var u = s/2; var v = 0.09; var v, e = -0.01;
end;
shocks; var u; stderr 0.5; end;
M_.Sigma_e(4,4) = 0.25*M_.Sigma_e(3,3);
set_shock_stderr_value('v', 2*get_shock_stderr_by_name('v'));
stoch_simul;
