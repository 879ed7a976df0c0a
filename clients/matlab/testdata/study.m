% A user's script. Each call of record notes a value's name, size and elements.
record = @(name, x) fprintf('VALUE %s %s %s\n', name, strrep(mat2str(size(x)), ' ', 'x'), sprintf('%.12g ', double(x)));
depreciation = 0.025;
for persistence = [0.5 0.9]
    save chosen persistence
    dynare growth.mod noclearall nolog nograph
    record('peak', [peak, rho, y_e(2), c_u(3), getfield(load('kept'), 'peak')]);
end
record('files', [reshape(csvread('responses.csv'), 1, []), double(fileread('line.txt'))]);
record('shares', shares);
record('workspace', [exist('rho', 'var'), exist('alpha', 'var'), exist('y', 'var')]);
record('names', char([M_.endo_names([1:5 7:end]); M_.endo_names_long(1); M_.endo_names_tex(1); M_.exo_names; M_.param_names]));
for field = {'params', 'Sigma_e', 'H', 'Correlation_matrix', 'endo_nbr', 'orig_endo_nbr', 'nstatic', 'npred', 'nspred', 'nsfwrd', ...
             'lead_lag_incidence', 'state_var', 'maximum_lag'}
    record(field{1}, M_.(field{1}));
end
for field = {'steady_state', 'mean', 'var', 'autocorr{2}', 'gamma_y{7}', 'variance_decomposition', 'conditional_variance_decomposition', ...
             'contemporaneous_correlation', 'irfs.gap_u', 'dr.order_var', 'dr.inv_order_var', 'dr.state_var', 'dr.kstate(:, 1:2)', ...
             'dr.ys(1:5)', 'dr.ghx(oo_.dr.inv_order_var([1:5 7:end]), :)', 'dr.ghu(oo_.dr.inv_order_var([1:5 7:end]), :)'}
    record(strrep(field{1}, ' ', ''), eval(['oo_.' field{1}]));
end
path = simult_(M_, options_, oo_.dr.ys, oo_.dr, [0.01 0; 0 -0.02; 0 0; 0 0], 1);
record('simult_', path(1:5, :));
for value = [0.7 1.2]
    set_param_value('rho', value);
    [info, oo_, options_, M_] = stoch_simul(M_, options_, oo_, var_list_);
    record('again', [info(1), oo_.var(1, 1), oo_.irfs.c_e]);
end

dynare('growth', 'noclearall', 'nolog', 'nograph', '-Dlogs=1');
saved = load('growth/Output/growth_results.mat');
record('logs', [saved.oo_.steady_state(1:5); saved.oo_.var(:); saved.options_.hp_filter; y_e]);

dynare transition noclearall nolog
record('first', first([1 2 4 5], :));
record('endo_simul', oo_.endo_simul([1 2 4 5], :));
record('exo_simul', oo_.exo_simul);
record('path', y);
record('closing', integral_of);
oo_.exo_simul(5) = -1;
perfect_foresight_solver;
record('solved_again', [oo_.endo_simul(1, :), oo_.deterministic_simulation.status]);

dynare fit noclearall nolog
for field = {'posterior_mode.shocks_corr.e_u', 'posterior_mode.measurement_errors_std.y', 'posterior_std_at_mode.parameters.rho', ...
             'MarginalDensity.LaplaceApproximation', 'steady_state', 'dr.ghu', ...
             'SmoothedVariables.x', 'SmoothedShocks.u', 'SmoothedMeasurementErrors.y', 'UpdatedVariables.z', 'FilteredVariables.y', ...
             'FilteredVariablesKStepAhead', 'Smoother.Constant.y', 'forecast.Mean.y', 'forecast.HPDinf.x(1)', 'forecast.HPDsup.y(1)'}
    record(field{1}, eval(['estimated.' field{1}]));
end
record('bayestopt_', [bayestopt_.pshape, bayestopt_.p1, bayestopt_.p2]);
record('estim_params_', [estim_params_.np, estim_params_.ncx, estim_params_.param_vals([1 5:7]), estim_params_.corrx([1 2 6:8])]);
record('shock_decomposition', oo_.shock_decomposition);
record('from_history', [oo_.forecast.Mean.y; oo_.forecast.HPDsup.x(1)]);  % Dynare 5.3's later bands are too narrow
