package catalog

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// A Field is what dsgo does when MATLAB sets a field of options_.
type Field struct {
	Status Status // Supported, Ignored, RefusedFilter or RefusedOnward
	Reason Reason // of an ignored field

	// Option is the command option that a supported field stands for, or else the field's own path.
	Option string

	// Default is the number that a refused field may still be given. An empty value is always allowed.
	Default float64
}

// Fields holds the fields of options_ by their paths, such as "bandpass.indicator". An entry covers the fields inside it.
var Fields = func() map[string]Field {
	fields := map[string]Field{}
	for reason, paths := range ignoredFields {
		for path := range strings.FieldsSeq(paths) {
			fields[path] = Field{Status: Ignored, Reason: reason}
		}
	}
	for path := range strings.FieldsSeq(supportedFields) {
		fields[path] = Field{Option: path}
	}
	for path, option := range renamedFields {
		fields[path] = Field{Option: option}
	}
	maps.Copy(fields, refusedFields)
	return fields
}()

// FieldsIn lists the fields of a struct inside options_ that has no entry as a whole. The path of options_ itself is empty.
func FieldsIn(path string) []string { return children[path] }

var children = func() map[string][]string {
	children := map[string][]string{}
	for _, path := range slices.Sorted(maps.Keys(Fields)) {
		parts := strings.Split(path, ".")
		for i, part := range parts {
			if parent := strings.Join(parts[:i], "."); !slices.Contains(children[parent], part) {
				children[parent] = append(children[parent], part)
			}
		}
	}
	return children
}()

const supportedFields = "ar bandpass.indicator bandpass.passband bayesian_irf conditional_variance_decomposition" +
	" contemporaneous_correlation datafile dataset.file dataset.nobs diffuse_filter drop endogenous_prior" +
	" filtered_theoretical_moments_grid first_obs forecast homotopy_mode homotopy_steps hp_filter hp_ngrid irf irf_shocks" +
	" kalman_algo lik_init linear linear_approximation logdata loglinear mh_conf_sig mh_drop mh_replic mode_compute mode_file" +
	" moments_varendo nobs nocorr nodecomposition nofunctions nograph nomoments noprint one_sided_hp_filter order parameter_set" +
	" periods prefilter presample prior_trunc pruning qz_criterium relative_irf replic simul_replic smoother solve_algo solve_tolf" +
	" stack_solve_algo steadystate_flag use_calibration_initialization varobs xls_range xls_sheet" +
	" ep.stochastic.order occbin.likelihood.status occbin.simul.SHOCKS occbin.simul.endo_init occbin.simul.exo_pos occbin.smoother.status" +
	" filter_step_ahead filtered_vars heteroskedastic_filter endogenous_prior_restrictions.irf endogenous_prior_restrictions.moment"

// renamedFields holds the supported fields whose options have other names.
var renamedFields = map[string]string{
	"ep.periods": "solver_periods", "occbin.simul.periods": "simul_periods",
	"occbin.likelihood.inversion_filter": "likelihood_inversion_filter", "occbin.smoother.inversion_filter": "smoother_inversion_filter",
	"occbin.likelihood.check_ahead_periods": "likelihood_check_ahead_periods",
	"occbin.simul.check_ahead_periods":      "simul_check_ahead_periods",
	"occbin.smoother.check_ahead_periods":   "smoother_check_ahead_periods",
	"occbin.likelihood.curb_retrench":       "likelihood_curb_retrench",
	"occbin.simul.curb_retrench":            "simul_curb_retrench", "occbin.smoother.curb_retrench": "smoother_curb_retrench",
	"occbin.likelihood.periodic_solution": "likelihood_periodic_solution",
	"occbin.simul.periodic_solution":      "simul_periodic_solution", "occbin.smoother.periodic_solution": "smoother_periodic_solution",
	"dataset.xls_range": "xls_range", "dataset.xls_sheet": "xls_sheet", "dynatol.f": "tolf", "forecasts.conf_sig": "conf_sig",
	"impulse_responses.plot_threshold": "irf_plot_threshold", "lmmcp.status": "lmmcp", "mh_nblck": "mh_nblocks",
	"simul.endval_steady": "endval_steady", "pfwee.constant_simulation_length": "constant_simulation_length",
	"steadystate.nocheck": "nocheck", "posterior_sampler_options.posterior_sampling_method": "posterior_sampling_method",
	"posterior_sampler_options.hssmc.particles": "particles", "posterior_sampler_options.dsmh.particles": "particles",
}

var refusedFields = func() map[string]Field {
	fields := map[string]Field{
		"bandpass.K":                          {Status: RefusedOnward, Default: 12},
		"Harvey_scale_factor":                 {Status: RefusedFilter, Default: 10},
		"initial_period":                      {Status: RefusedFilter, Default: math.NaN()},
		"simul.homotopy_max_completion_share": {Status: RefusedOnward, Default: 1},
	}
	for path := range strings.FieldsSeq("ep.innovation_distribution ep.stochastic.hybrid_order occbin.simul.init_binding_indicator" +
		" occbin.simul.init_regime ACES_solver discretionary_policy initval_file logged_steady_state partial_information" +
		" ramsey_policy risky_steadystate steadystate_partial terminal_condition unit_root_vars") {
		fields[path] = Field{Status: RefusedOnward}
	}
	for path := range strings.FieldsSeq("conditional_likelihood.status dataset.firstobs dataset.lastobs dataset.series dsge_var" +
		" initialize_estimated_parameters_with_the_prior_mode" +
		" prior_restrictions.status shock_decomp.init_state shock_decomp.with_epilogue trend_coeffs") {
		fields[path] = Field{Status: RefusedFilter}
	}
	return fields
}()

var ignoredFields = Reasons{
	Display: "ep.verbosity occbin.simul.debug occbin.simul.waitbar occbin.smoother.debug occbin.smoother.plot occbin.smoother.waitbar" +
		" console_mode debug dirname dr_display_tol figures graph_format graph_save_formats graphics" +
		" initial_date MaximumNumberOfMegaBytes MaxNumberOfBytes ME_plot_tol mh_autocorrelation_function_size no_graph nodisplay" +
		" nointeractive nomodelsummary plot_priors plot_shock_decomp prior_interval rplottype shock_decomp.colormap silent_optimizer" +
		" smpl TeX timing trace_plot_ma use_shock_groups verbosity XTick XTickLabel zero_moments_tolerance",
	ExtraOutput: "convergence endo_vars_for_moment_computations_in_estimation estimation filter_covariance" +
		" filter_decomposition mode_check nodiagnostic number_of_grid_points_for_kde" +
		" selected_variables_only smoothed_state_uncertainty SpectralDensity",
	Algorithm: "ep.init ep.maxit ep.solve_algo ep.stack_solve_algo occbin.filter occbin.likelihood.max_number_of_iterations" +
		" occbin.likelihood.maxit occbin.likelihood.periods occbin.simul.maxit occbin.smoother.maxit occbin.smoother.periods" +
		" aim_solver analytic_derivation analytic_derivation_mode block bytecode dr_cycle_reduction" +
		" dr_cycle_reduction_tol dr_logarithmic_reduction dr_logarithmic_reduction_maxiter dr_logarithmic_reduction_tol" +
		" endogenous_terminal_period fast_kalman_filter fsolve_options gpu gstep jacobian_flag k_order_solver kalman kalman_filter_mex" +
		" lcppath lyapunov_db lyapunov_doubling_tol lyapunov_fixed_point_tol lyapunov_fp lyapunov_srs markowitz maxit_ mcppath" +
		" minimal_solving_periods minimal_workspace no_homotopy osr ramsey parallel parallel_info pfwee.terminal_steady_state_as_guess_value" +
		" rescale_prediction_error_covariance scalv simul.maxit simul.robust_lin_solve slowc smoother_redux solve_maxit" +
		" solve_randomize_initial_guess steady sylvester_fixed_point_tol sylvester_fp threads trust_region_initial_step_bound_factor" +
		" use_dll use_univariate_filters_if_singularity_is_detected",
	Tolerance: "add_tiny_number_to_cholesky diffuse_kalman_tol discretionary_tol dynatol.x jacobian_tolerance kalman_tol" +
		" lyapunov_complex_threshold marginal_data_density qz_zero_threshold riccati_tol schur_vec_tol solve_tolx",
	Sampler: "additional_optimizer_steps cmaes cova_compute csminwel DynareRandomStreams gmhmaxlik" +
		" gradient_epsilon gradient_method hessian huge_number load_mh_file load_results_after_load_mh MCMC_jumping_covariance" +
		" mh_init_scale mh_init_scale_factor mh_initialize_from_previous_mcmc mh_jscale mh_posterior_mode_estimation mh_recover" +
		" mh_tune_jscale newrat optim_opt particleswarm posterior_max_subsample_draws posterior_sampler_options.imh" +
		" posterior_sampler_options.rwmh posterior_sampler_options.sampling_opt posterior_sampler_options.slice" +
		" posterior_sampler_options.tarb recursive_estimation_restart rwgmh saopt simplex simpsa smc_posterior_mode_estimation" +
		" solveopt sub_draws use_mh_covariance_matrix",
	HigherOrder: "nonlinear_filter particle",
	Validation:  "no_init_estimation_check_first_obs",
	Stops:       "homotopy_force_continue",
	NeverRead: "bayesian_th_moments conditional_forecast conditional_variance_decomposition_dates dp irf_opt" +
		" lik_algo noconstant ParamSubSet",
	OfRefused: "bnlms bvar bvar_prior_decay bvar_prior_flat bvar_prior_lambda bvar_prior_mu bvar_prior_omega" +
		" bvar_prior_tau bvar_prior_train bvar_replic dsge_varlag ms" +
		" pac prior_analysis_endo_var_list prior_draws prior_mc prior_restrictions.routine sampling_draws shock_decomp.forecast" +
		" shock_decomp.presample shock_decomp.save_realtime timeless",
	Derived: "instruments nk number_of_observed_variables varlist varobs_id",
}
