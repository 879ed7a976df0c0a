var k c; varexo e;
model; k = 0.5*k(-2) + c + e(-1); c = 0.4*c(+1) + 0.1*k; end;
histval_file(datafile='start.csv', first_obs=3, nobs=2);
simul(periods=4, datafile='start.csv');
