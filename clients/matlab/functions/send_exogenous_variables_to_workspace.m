function send_exogenous_variables_to_workspace()
%SEND_EXOGENOUS_VARIABLES_TO_WORKSPACE Make a variable of each shock's simulated path, as Dynare 6 does.
global M_ oo_
for k = 1:M_.exo_nbr
    assignin('base', M_.exo_names{k}, oo_.exo_simul(:, k));
end
end
