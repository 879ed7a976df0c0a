// Labels, declarations inside the model, change_type, tags, and names that no equation uses.
var y $y_t$ (long_name='Output; real', sector='all'), target, spare;
varexo e ${\varepsilon}$ idle; varexo_det tax;
parameters level;
change_type(parameters) target;
change_type(var) level;
target = 2;
MODEL;
[name='rule', endogenous='c'] c = rho|p*c(-1) + 0.1*c(+1) + y*tax + u|x;
y = level*exp(e);
END;
model;
[dynamic] level = level(-1)^0.5*target^0.5*exp(e);
[static] level = target;
end;
rho = 0.8;
initval; y = 1; level = 1; tax = 0.1; end;
Shocks; VAR e; STDERR 0.1; var u = 0.04; var idle = 1; end;
stoch_simul(order=1);
