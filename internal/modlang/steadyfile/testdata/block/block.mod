steady_state_model;
ky = alpha/(1/beta - 1 + delta);
[n, share] = hours(alpha, theta, 1 - delta*ky);
y = EXP(ln(ky)*alpha/(1 - alpha))*n;
k = ky*y;
c = share*y;
growth = e;
end;
