var a b c d f g h; varexo u; parameters pa pb pc pd pf pg ph;
global M_ options_
A = [0.5 0.1; 0.2 0.3];
q = [eig(A); eig(A + A'); roots([1 -2.5 1]); sort([3; 1; 2])];
w = (1:9)*q;
pa = w;
pb = q(end);
w = sum(sum(tril(A) + 3*triu(A, 1))) + nnz(blkdiag(A, 1)) + median([1 2 4 8]) + polyval([1 2 3], 0.1) + dot([1 2], [3 4]) + e;
pc = w;
list = {'x', 0.3; 'y', 0.2};
w = [1 2]*cell2mat(list(:, 2)) + arrayfun(@(k) k^2, 1:3)*[1; 2; 4];
M_.params(cellfun(@(s) strcmp(s, 'pd'), M_.param_names)) = w;
D = csvread('sample.csv', 1, 1);
pf = D(2, 1);
whole = M_;
s = set_default_option(setfield(struct(), 'kept', whole.params(2)), 'kept', 7);
s = set_default_option(s, 'added', 0.5);
w = s.kept + s.added;
pg = w;
parts = cellfun(@(x) 2*x, num2cell([4 5]), 'UniformOutput', false);
w = parts{2};
ph = w;
if exist('OCTAVE_VERSION'), options_.nograph = 1; end
model; a = pa + u + 0.5*(a(-1) - pa); b = pb; c = pc; d = pd; f = pf; g = pg; h = ph; end;
shocks; var u = 1; end;
stoch_simul(order=1);
