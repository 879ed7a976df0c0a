function dynare(varargin)
%DYNARE Take dsgo's stand-ins for Dynare's functions off the path, and call Dynare itself.
rmpath(fileparts(mfilename('fullpath')));
feval('dynare', varargin{:});
end
