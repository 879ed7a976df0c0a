function send_endogenous_variables_to_workspace()
%SEND_ENDOGENOUS_VARIABLES_TO_WORKSPACE Make a variable of each variable's simulated path, as Dynare 6 does.
global M_ oo_
for k = 1:M_.orig_endo_nbr
    assignin('base', M_.endo_names{k}, oo_.endo_simul(k, :)');
end
end
