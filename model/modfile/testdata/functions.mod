var y k z; varexo e; parameters alpha; alpha = 0.3;
external_function(name=square_times, nargs=2, first_deriv_provided);
model; y = k(-1)^alpha*exp(e); k = 0.9*k(-1) + 0.2*y; z = square_times(k(-1), y(+1)); end;
steady_state_model; [k, y] = rest_point(alpha, 0.2); z = square_times(k, y); end;
shocks; var e = 0.01; end;
stoch_simul(order=1);
