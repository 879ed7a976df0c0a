function send_irfs_to_workspace()
%SEND_IRFS_TO_WORKSPACE Make a variable of each impulse response, as Dynare 6 does.
global oo_
if ~isfield(oo_, 'irfs'), return, end
names = fieldnames(oo_.irfs);
for k = 1:numel(names)
    assignin('base', names{k}, oo_.irfs.(names{k})');
end
end
