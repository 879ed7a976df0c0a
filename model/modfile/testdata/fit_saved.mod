@#include "fit_model.inc"
estimated_params; a, 0.5; stderr e, 0.3; stderr u, 0.2; stderr v, 0.2; end;
verbatim;
x = [2.1; 2.2; 1.7; 1.9]; y = x + 1.1; z = 1.5 + [0.1; -0.1; 0; 0.2];
save made_data.mat x y z
end;
estimation(datafile=made_data);
