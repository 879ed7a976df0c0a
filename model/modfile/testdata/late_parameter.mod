// A parameter that drops out of the static model needs no value until after steady.
var y; varexo e; parameters cost;
model; y + cost*(y/y(-1) - 1) = 2 + e; end;
initval; y = 1; end;
steady;
cost = y;
shocks; var e = 1; end;
stoch_simul(order=1);
