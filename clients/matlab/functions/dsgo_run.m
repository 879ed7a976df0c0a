function [results, workspace] = dsgo_run(call, out, variables, varargin)
%DSGO_RUN Run the program on a model file with some variables, and read what it leaves in the folder out.
[~, name] = fileparts(call.file);
given = [tempname '.mat'];
save(given, '-struct', 'variables', '-v6');
cleanup = onCleanup(@() delete(given));
ended = fullfile(out, [name '_workspace.mat']);
if exist(ended, 'file'), delete(ended); end

words = [{program(), 'run', call.file, '--out', out, '--overwrite', '--workspace', given}, call.flags, varargin];
command = strjoin(cellfun(@quoted, words, 'UniformOutput', false), ' ');
if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
status = system([command ' 2>&1']);
if status == 127 || status == 9009
    error('dsgo:missing', 'The program dsgo was not found. Put it on the system''s path, or name it: setenv(''DSGO'', PATH)');
elseif ~exist(ended, 'file')
    error('dsgo:failed', 'dsgo stopped in %s. Its message is above.', call.file);
end
workspace = load(ended);
delete(ended);
told = ~isempty(varargin) && any(workspace.info);  % stoch_simul reports that there is no solution through info
if status == 3
    warning('dsgo:unconverged', 'The chains have not converged, so do not rely on the estimates.');
elseif status ~= 0 && ~told
    warning('dsgo:incomplete', 'Some commands of %s were not carried out. See above.', call.file);
end
results = load(fullfile(out, [name '_results.mat']));
results.M_.dsgo = call;
end

function path = program()
path = getenv('DSGO');
if ~isempty(path), return, end
path = fullfile(fileparts(fileparts(mfilename('fullpath'))), 'dsgo');
if ispc, path = [path '.exe']; end
if isempty(dir(path)), path = 'dsgo'; end
end

function word = quoted(word)
if ispc
    word = ['"' strrep(word, '"', '\"') '"'];
else
    word = ['''' strrep(word, '''', '''\''''') ''''];
end
end
