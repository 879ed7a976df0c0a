package catalog

import "slices"

// Display holds the options that any command may carry, and that only govern Dynare's windows and files.
const Display = "graph graph_format nodisplay nograph noprint print tex"

// Options that several commands share.
const (
	solvers = " aim_solver dr dr_cycle_reduction_tol dr_logarithmic_reduction_maxiter dr_logarithmic_reduction_tol k_order_solver" +
		" lyapunov lyapunov_complex_threshold lyapunov_doubling_tol lyapunov_fixed_point_tol qz_zero_threshold schur_vec_tol solve_algo" +
		" sylvester sylvester_fixed_point_tol"
	sample  = " datafile diffuse_filter first_obs kalman_algo last_obs lik_init logdata loglinear nobs prefilter xls_range xls_sheet"
	filters = " diffuse_kalman_tol filter_covariance filter_decomposition filter_step_ahead filtered_vars kalman_tol" +
		" smoothed_state_uncertainty smoother_redux updated_covariance"
	newton = "markowitz maxit method minimal_solving_periods no_homotopy robust_lin_solve tolx"
	window = "datafile filename first_obs first_simulation_period last_obs nobs series"
)

var stochSimul = Options{
	Supported: "ar bandpass_filter conditional_variance_decomposition contemporaneous_correlation drop hp_filter irf irf_plot_threshold" +
		" irf_shocks loglinear nocorr nodecomposition nofunctions nograph nomoments noprint one_sided_hp_filter order periods qz_criterium" +
		" relative_irf simul_replic filtered_theoretical_moments_grid hp_ngrid",
	Ignored: "diagonal_only emas_drop emas_girf emas_max_iter emas_tolf stderr_multiples" +
		" dr_algo dr_display_tol irf_in_percent linear pruning replic simul simul_algo" +
		" simul_seed spectral_density" + solvers,
	Refused: "partial_information",
}

var estimation = Options{
	Supported: "bayesian_irf conditional_variance_decomposition forecast irf irf_shocks mh_conf_sig mh_drop mh_nblocks mh_replic" +
		" mode_compute mode_file moments_varendo order presample prior_trunc qz_criterium relative_irf smoother" + sample,
	Ignored: "analytic_derivation analytic_derivation_mode ar conf_sig consider_all_endogenous consider_all_endogenous_and_auxiliary" +
		" consider_only_observed constant contemporaneous_correlation cova_compute cpf_weights dirname distribution_approximation" +
		" dsge_varlag fast_kalman_filter filter_algorithm geweke_interval huge_number irf_plot_threshold" +
		" keep_kalman_algo_if_singularity_is_detected lik_algo load_mh_file load_results_after_load_mh mcmc_jumping_covariance" +
		" mh_init_scale mh_init_scale_factor mh_initialize_from_previous_mcmc mh_initialize_from_previous_mcmc_directory" +
		" mh_initialize_from_previous_mcmc_prior mh_initialize_from_previous_mcmc_record mh_jscale mh_mode" +
		" mh_posterior_mode_estimation mh_recover mh_tune_guess mh_tune_jscale mode_check mode_check_neighbourhood_size" +
		" mode_check_number_of_points mode_check_symmetric_plots no_init_estimation_check_first_obs no_posterior_kernel_density" +
		" noconstant nodecomposition nodiagnostic nonlinear_filter_initialization number_of_particles optim particle_filter_options plot_priors" +
		" posterior_graph posterior_max_subsample_draws posterior_nograph posterior_sampler_options posterior_sampling_method" +
		" proposal_approximation pruning raftery_lewis_diagnostics raftery_lewis_qrs resampling resampling_method resampling_threshold" +
		" rescale_prediction_error_covariance selected_variables_only silent_optimizer sub_draws taper_steps" +
		" use_penalized_objective_for_hessian use_univariate_filters_if_singularity_is_detected" + filters + solvers,
	Refused: "conditional_likelihood dsge_var endogenous_prior heteroskedastic_filter partial_information",
}

var supported = []Command{
	{Name: "var", Options: Options{Supported: "deflator log_deflator", Ignored: "log"}},
	{Name: "varexo"},
	{Name: "varexo_det"},
	{Name: "parameters"},
	{Name: "change_type"},
	{Name: "predetermined_variables"},
	{Name: "trend_var", Options: Options{Supported: "growth_factor"}},
	{Name: "log_trend_var", Options: Options{Supported: "log_growth_factor"}},
	{Name: "model_local_variable"},
	{Name: "external_function", Options: Options{Supported: "name", Ignored: "first_deriv_provided nargs second_deriv_provided"}},
	{Name: "model", Block: true, Options: Options{Supported: "differentiate_forward_vars linear",
		Ignored: "balanced_growth_test_tol block bytecode cutoff mfs no_static parallel_local_files sparse sparse_dll use_dll"}},
	{Name: "steady_state_model", Block: true},
	{Name: "initval", Block: true, Options: Options{Supported: "all_values_required"}},
	{Name: "endval", Block: true, Options: Options{Supported: "all_values_required", Refused: "learnt_in"}},
	{Name: "histval", Block: true, Options: Options{Ignored: "all_values_required"}},
	{Name: "initval_file", Options: Options{Supported: window}},
	{Name: "histval_file", Options: Options{Supported: window}},
	{Name: "shocks", Block: true, Options: Options{Supported: "overwrite", Refused: "learnt_in surprise"}},
	{Name: "mshocks", Block: true, Options: Options{Supported: "overwrite", Refused: "learnt_in relative_to_initval"}},
	{Name: "sigma_e"},
	{Name: "periods"},
	{Name: "homotopy_setup", Block: true},
	{Name: "load_params_and_steady_state"},
	{Name: "verbatim", Block: true},
	{Name: "set_param_value", Function: true},
	{Name: "get_param_by_name", Function: true},
	{Name: "set_shock_stderr_value", Function: true},
	{Name: "get_shock_stderr_by_name", Function: true},
	{Name: "set_dynare_seed", Function: true},
	{Name: "datatomfile", Function: true},
	{Name: "resid", Function: true},
	{Name: "steady", Options: Options{Supported: "homotopy_mode homotopy_steps nocheck tolf",
		Ignored: "homotopy_force_continue markowitz maxit solve_algo tolx"}},
	{Name: "check", Options: Options{Supported: "qz_criterium", Ignored: "qz_zero_threshold solve_algo"}},
	{Name: "stoch_simul", Options: stochSimul},
	{Name: "perfect_foresight_setup", Options: Options{Supported: "datafile periods", Refused: "endval_steady"}},
	{Name: "perfect_foresight_solver", Options: Options{Supported: "linear_approximation lmmcp solve_algo stack_solve_algo tolf",
		Ignored: "endogenous_terminal_period " + newton}},
	{Name: "simul", Options: Options{Supported: "datafile linear_approximation lmmcp periods solve_algo stack_solve_algo tolf",
		Ignored: "endogenous_terminal_period " + newton}},
	{Name: "rplot"},
	{Name: "varobs"},
	{Name: "observation_trends", Block: true},
	{Name: "estimated_params", Block: true, Options: Options{Supported: "overwrite"}},
	{Name: "estimated_params_init", Block: true, Options: Options{Supported: "use_calibration"}},
	{Name: "estimated_params_bounds", Block: true},
	{Name: "unit_root_vars"},
	{Name: "data", Options: Options{Supported: "file first_obs last_obs nobs series xls_range xls_sheet"}},
	{Name: "set_time"},
	{Name: "estimation", Options: estimation},
	{Name: "calib_smoother", Options: Options{Supported: "parameter_set" + sample, Ignored: filters, Refused: "heteroskedastic_filter"}},
	{Name: "shock_decomposition", Options: Options{Supported: "parameter_set use_shock_groups" + sample,
		Ignored: "colormap diffuse_kalman_tol", Refused: "init_state with_epilogue"}},
	{Name: "shock_groups", Block: true, Options: Options{Supported: "name"}},
	{Name: "forecast", Options: Options{Supported: "conf_sig periods"}},
	{Name: "conditional_forecast_paths", Block: true},
	{Name: "conditional_forecast", Options: Options{Supported: "conf_sig controlled_varexo parameter_set periods replic"}},
	{Name: "identification", Options: Options{Supported: "ar order parameter_set prior_mc",
		Ignored: "advanced analytic_derivation analytic_derivation_mode checks_via_subsets diffuse_filter grid_nbr gsa_sample_file" +
			" kalman_algo lik_init load_ident_files max_dim_cova_group max_dim_subsets_groups no_identification_minimal" +
			" no_identification_moments no_identification_reducedform no_identification_spectrum no_identification_strength" +
			" normalize_jacobians periods prior_range replic schur_vec_tol tol_deriv tol_rank tol_sv useautocorr"}},
}

// Commands is the whole table.
var Commands = slices.Concat(supported,
	like(Command{Status: Ignored}, "compilation_setup dsample dynasave dynatype model_diagnostics model_info"+
		" osr_params plot_conditional_forecast plot_shock_decomposition print_bytecode_dynamic_model print_bytecode_static_model"+
		" save_params_and_steady_state squeeze_shock_decomposition varexobs write_latex_dynamic_model"+
		" write_latex_original_model write_latex_static_model write_latex_steady_state_model"),
	like(Command{Status: Ignored, Block: true}, "deterministic_trends epilogue generate_irfs init2shocks irf_calibration matched_moments"+
		" moment_calibration optim_weights osr_params_bounds"),
	like(Command{Status: RefusedFile, Topic: "optimal policy"}, "discretionary_policy ramsey_model ramsey_policy"),
	like(Command{Status: RefusedFile, Topic: "optimal policy", Block: true}, "ramsey_constraints"),
	like(Command{Status: RefusedOutput, Topic: "optimal policy"}, "evaluate_planner_objective planner_objective"),
	like(Command{Status: RefusedOnward, Topic: "optimal policy"}, "osr"),
	like(Command{Status: RefusedFile, Topic: "OccBin", Block: true}, "occbin_constraints"),
	like(Command{Status: RefusedOutput, Topic: "OccBin"}, "occbin_graph occbin_setup occbin_solver occbin_write_regimes"),
	like(Command{Status: RefusedFile, Topic: "semi-structural models"}, "pac_model trend_component_model var_expectation_model var_model"),
	like(Command{Status: RefusedFile, Topic: "editing a model after its block"}, "model_options model_remove var_remove"),
	like(Command{Status: RefusedFile, Topic: "editing a model after its block", Block: true}, "model_replace"),
	like(Command{Status: RefusedOnward, Topic: "editing a model after its block", Block: true}, "estimated_params_remove"),
	like(Command{Status: RefusedOnward, Topic: "the method of moments"}, "method_of_moments"),
	like(Command{Status: RefusedOnward, Topic: "starting values from a smoother"}, "smoother2histval"),
	like(Command{Status: RefusedFilter, Topic: "filters with given states or changing variances", Block: true},
		"filter_initial_state heteroskedastic_shocks"),
	like(Command{Status: RefusedOutput, Topic: "simulation with surprises"}, "extended_path"+
		" perfect_foresight_with_expectation_errors_setup perfect_foresight_with_expectation_errors_solver"),
	like(Command{Status: RefusedOutput, Topic: "vector autoregressions"}, "bvar_irf markov_switching"+
		" ms_compute_mdd ms_compute_probabilities ms_estimation ms_forecast ms_irf ms_simulation ms_variance_decomposition sbvar svar"+
		" svar_global_identification_check var_estimation"),
	like(Command{Status: RefusedOutput, Topic: "vector autoregressions", // their sample stays in force
		Options: Options{Supported: "datafile first_obs nobs prefilter presample xls_range xls_sheet"}}, "bvar_density bvar_forecast"),
	like(Command{Status: RefusedOutput, Topic: "vector autoregressions", Block: true}, "svar_identification"),
	like(Command{Status: RefusedOutput, Topic: "this analysis"}, "initial_condition_decomposition model_comparison"+
		" posterior_function prior_function realtime_shock_decomposition"),
	like(Command{Status: RefusedOnward, Topic: "sensitivity analysis"}, "dynare_sensitivity sensitivity"),
	like(Command{Status: RefusedOutput, Topic: "priors outside estimated_params", Function: true}, "prior"),
)
