% Writes this folder's MAT files: octave write.m
y = [1234.5; NaN; 1300];
r = [-0.25 3 0.5];
INIT__ = '1999Q4';
weights = [1 2];
rho = 0.9;
save('-v7', 'sample.mat', 'y', 'r', 'INIT__', 'weights', 'rho');
date = {'1999-12-31'; '2000-03-31'; '2000-06-30'};
series = struct('y', y, 'r', r);
save('-v6', 'struct.mat', 'date', 'series');
