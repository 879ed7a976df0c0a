function set_dynare_seed(varargin)
%SET_DYNARE_SEED Seed the script's own random numbers. Those of dsgo follow the model file and the argument --seed=N.
seed = 0;
if nargin > 0 && isnumeric(varargin{end}), seed = varargin{end}; end
rng(seed);
end
