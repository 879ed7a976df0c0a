rho, beta_pdf, 0.5, 0.2;
stderr e, inv_gamma_pdf, 1, inf;
