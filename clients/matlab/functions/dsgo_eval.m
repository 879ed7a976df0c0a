function [info, oo, options, M] = dsgo_eval(code, M, options, oo, list)
%DSGO_EVAL Run one command on the model of M, with the values and options of these structs.
if ~isfield(M, 'dsgo')
    error('dsgo:usage', 'This M_ does not come from the command dsgo.');
end
out = tempname;
cleanup = onCleanup(@() remove(out));
given = struct('M', struct('params', M.params, 'Sigma_e', M.Sigma_e), 'options', options, 'list', {list}, ...
    'oo', struct('steady_state', oo.steady_state, 'exo_steady_state', oo.exo_steady_state));
if any(M.H(:)), given.M.H = M.H; end
given.options.nograph = true;
[results, workspace] = dsgo_run(M.dsgo, out, struct('dsgo', given), '--eval', ...
    ['M_ = dsgo.M; options_ = dsgo.options; oo_ = dsgo.oo; info = 0; ' code]);
info = workspace.info;
M.params = results.M_.params;
options.logged_steady_state = results.options_.logged_steady_state;
names = fieldnames(results.oo_);
for k = 1:numel(names)
    oo.(names{k}) = results.oo_.(names{k});
end
names = setdiff(fieldnames(workspace), {'info', 'dsgo_files', 'dsgo_paths', 'dsgo_unknown'});
for k = 1:numel(names)
    assignin('base', names{k}, workspace.(names{k}));
end
end

function remove(folder)
if exist('OCTAVE_VERSION', 'builtin'), confirm_recursive_rmdir(false, 'local'); end
if exist(folder, 'dir'), rmdir(folder, 's'); end
end
