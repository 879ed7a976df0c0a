function path = simult_(varargin)
%SIMULT_ Simulate a decision rule of order 1, 2 or 3 under given shocks, as Dynare's function does.
%   path = simult_(M_, options_, start, dr, shocks, order)
%   path = simult_(start, dr, shocks, order)    takes the globals, as in Dynare 4
%
%   shocks has a row for each period. path has a row for each variable, and start as its first column.
global M_ options_
given = varargin;
if nargin == 4, given = [{M_, options_}, given]; end
[M, options, start, dr, shocks, order] = given{:};
rest = dr.ys;
if options.loglinear && ~options.logged_steady_state, rest = log(rest); end
rows = dr.order_var;
x = M.nstatic + (1:M.nspred);
before = M.maximum_lag;
path = zeros(M.endo_nbr, before + size(shocks, 1));
first = zeros(M.endo_nbr, 1);
if before > 0
    path(:, 1) = start(:, end);
    first = path(rows, 1) - rest(rows);
end
% Under pruning each order has a part of its own. Without it, all is in the first.
second = zeros(M.endo_nbr, 1);
third = second;
for t = 1:size(shocks, 1)
    u = shocks(t, :)';
    a = first(x, 1);
    first = dr.ghx*a + dr.ghu*u;
    if order > 1
        b = second(x, 1);
        second = dr.ghx*b + dr.ghxu*kron(a, u) + (dr.ghxx*kron(a, a) + dr.ghuu*kron(u, u) + dr.ghs2)/2;
    end
    if order > 2
        third = dr.ghx*third(x, 1) + dr.ghxx*kron(a, b) + dr.ghxu*kron(b, u) + (dr.ghxss*a + dr.ghuss*u)/2 ...
            + (dr.ghxxu*kron(kron(a, a), u) + dr.ghxuu*kron(a, kron(u, u)))/2 ...
            + (dr.ghxxx*kron(kron(a, a), a) + dr.ghuuu*kron(kron(u, u), u))/6;
    end
    if order > 1 && ~options.pruning
        first = first + second + third;
        second = 0*second;
        third = second;
    end
    path(rows, before + t) = rest(rows) + first + second + third;
end
end
