function dsgo(file, varargin)
%DSGO Run a Dynare model file with dsgo, in place of the command dynare.
%   dsgo nk.mod
%   dsgo nk.mod noclearall nograph -Drule=2
%   dsgo('nk', '-Drule=2')
%
%   The file's MATLAB sees the variables of the base workspace. Afterwards M_, oo_ and options_ are there as globals,
%   with the parameters, the impulse responses and all else that the file has set. Plots, tables and nk_results.mat
%   are in nk/Output. If the file ends in MATLAB that dsgo does not have, such as plotting, those lines then run here.
%
%   Arguments that start with -- go to "dsgo run" as they are, such as --seed=2. The program is the one that the
%   environment variable DSGO names, or else the one beside this file, or else dsgo on the system's path.
if nargin == 0
    error('dsgo:usage', 'Name a model file: dsgo nk.mod');
end
addpath(fullfile(fileparts(mfilename('fullpath')), 'functions'));
file = char(file);
[folder, name, ending] = fileparts(file);
if isempty(ending)
    ending = '.mod';
    if ~exist([file ending], 'file') && exist([file '.dyn'], 'file'), ending = '.dyn'; end
end
folder = absolute(folder);
call = struct('file', fullfile(folder, [name ending]), 'flags', {flags_of(varargin)});
if ~exist(call.file, 'file')
    error('dsgo:usage', 'There is no model file %s', call.file);
end

out = fullfile(folder, name, 'Output');
[results, workspace] = dsgo_run(call, out, base_workspace());

for k = 1:numel(workspace.dsgo_files)
    deliver(fullfile(out, workspace.dsgo_files{k}), workspace.dsgo_paths{k}, folder);
end
if isfield(workspace, 'dsgo_closing')
    fprintf('\nThe lines after the last command of %s%s now run here, as they ask for more than dsgo has.\n', name, ending);
    before = workspace.dsgo_before;
    before.M_.dsgo = call;
    assign(before);
    try
        evalin('base', workspace.dsgo_closing);
        return
    catch failure
        warning('dsgo:closing', 'They stop, so you have what dsgo computed of them: %s', failure.message);
    end
end
assign(workspace);
assign(results);
end

function assign(variables)
if isfield(variables, 'dsgo_unknown') && ~isempty(variables.dsgo_unknown)  % or an earlier value would pass for the new one
    evalin('base', ['clear ' sprintf('%s ', variables.dsgo_unknown{:})]);
end
if isfield(variables, 'M_')
    evalin('base', 'clear M_ oo_ options_ bayestopt_ estim_params_ ys0_ ex0_; global M_ oo_ options_ bayestopt_ estim_params_');
end
names = fieldnames(variables);
for k = reshape(find(~strncmp(names, 'dsgo_', 5)), 1, [])
    assignin('base', names{k}, variables.(names{k}));
end
end

function flags = flags_of(options)
% Dynare's other options govern its own logs, windows and code.
flags = {};
for k = 1:numel(options)
    option = char(options{k});
    if strncmp(option, '--', 2)
        flags{end + 1} = option; %#ok<AGROW>
    elseif strncmp(option, '-D', 2) || strncmp(option, '-I', 2) || any(strcmp(option, {'nograph', 'nostrict'}))
        flags{end + 1} = ['--option=' option]; %#ok<AGROW>
    elseif ~isempty(regexp(option, '^(only|exclude_eqs|include_eqs)', 'once'))
        error('dsgo:usage', 'dsgo does not have the option %s', option);
    end
end
end

function variables = base_workspace()
% Values that are large or not plain data go by name alone, and matter only if the file needs them.
room = 64e6;
variables = struct('dsgo_unknown', {{}});
listed = evalin('base', 'whos');
[~, order] = sort([listed.bytes]);
for entry = reshape(listed(order), 1, [])
    if any(strcmp(entry.name, {'M_', 'oo_', 'options_', 'bayestopt_', 'estim_params_', 'ys0_', 'ex0_', 'ans'})), continue, end
    room = room - entry.bytes;
    value = evalin('base', entry.name);
    if isa(value, 'string') && isscalar(value), value = char(value); end
    if room > 0 && is_plain(value)
        variables.(entry.name) = value;
    else
        variables.dsgo_unknown{end + 1} = entry.name;
    end
end
end

function yes = is_plain(value)
if isstruct(value), value = struct2cell(value); end
if iscell(value)
    others = value(~cellfun('isclass', value, 'double'));
    yes = all(cellfun(@is_plain, others(:)));
else
    yes = isnumeric(value) || islogical(value) || ischar(value);
end
end

function deliver(from, to, folder)
% The program writes only inside its own folder, but a script expects a saved file where the model file put it.
if ~is_absolute(to), to = fullfile(folder, to); end
if ~exist(fileparts(to), 'dir'), mkdir(fileparts(to)); end
source = fopen(from, 'r');
content = fread(source, Inf, '*uint8');
fclose(source);
target = fopen(to, 'w');
if target < 0, error('dsgo:write', 'Cannot write %s. Its content is in %s', to, from); end
fwrite(target, content);
fclose(target);
end

function folder = absolute(folder)
if isempty(folder)
    folder = pwd;
elseif ~is_absolute(folder)
    folder = fullfile(pwd, folder);
end
end

function yes = is_absolute(path)
yes = ~isempty(regexp(path, '^([/\\]|[A-Za-z]:)', 'once'));
end
