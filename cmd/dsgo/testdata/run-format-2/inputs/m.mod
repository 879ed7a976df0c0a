var x y; varexo e; parameters mu; mu = 0;
	model; x = 0.7*x(-1) + e; y = mu + x; end;
	shocks; var e = 1; var y = 0.25; end; varobs y;
	estimated_params; mu, normal_pdf, 0, 2; end;
	estimation(datafile='y.csv');