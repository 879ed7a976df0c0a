// Overlapping generations with bequests, sticky wages, a labour market by age and public debt.
// Large and sparse: five equations for each age, with three states and two forward variables.
@#ifndef ages
@#define ages = 75
@#endif
@#ifndef horizon
@#define horizon = 400
@#endif
@#define working = floor(0.6*ages)
var Y C K I L W R Q B tau Beq A find;
@#for a in 1:ages
var c@{a} s@{a} h@{a} l@{a} mu@{a};
@#endfor
varexo g z;
parameters alpha beta delta sigma psi habit;
alpha = 0.33; beta = 0.98; delta = 0.08; sigma = 2; psi = 3; habit = 0.3;

model;
Y = z*K(-1)^alpha*L^(1-alpha);
W = W(-1)^0.5*((1-alpha)*Y/L)^0.5;
find = 0.7*((1-alpha)*Y/L/W)^2;
K = (1-delta)*K(-1) + I;
Q = 1 + psi*(I/K(-1) - delta);
R*Q(-1) = (Y - W*L)/K(-1) + Q - I/K(-1)*Q + (K/K(-1) - 1)*Q;
B = R*B(-1) + g*Y - tau*W*L;
tau = 0.25 + 0.2*B(-1)/Y(-1);
A = Q*K + B;
Beq = R*s@{ages}(-1);
C = (0
@#for a in 1:ages
 + c@{a}
@#endfor
)/@{ages};
A = (0
@#for a in 1:ages
 + s@{a}
@#endfor
)/@{ages};
L = (0
@#for a in 1:ages
 + l@{a}
@#endfor
)/@{ages};
@#for a in 1:ages
# inc@{a} = (1-tau)*W*l@{a} + Beq/@{ages};
  @#if a == 1
l1 = find;
c1 + s1 = inc1;
mu1 = ((1-habit)*c1)^(-sigma);
  @#else
    @#if a <= working
l@{a} = 0.9*l@{a-1}(-1) + find*(1 - 0.9*l@{a-1}(-1));
    @#else
l@{a} = 0.7*l@{a-1}(-1);
    @#endif
c@{a} + s@{a} = inc@{a} + R*s@{a-1}(-1);
mu@{a} = (c@{a} - habit*c@{a-1}(-1))^(-sigma);
  @#endif
  @#if a < ages
mu@{a} = beta*R(+1)*mu@{a+1}(+1) + 0.01*(s@{a} + 4 + 0.1*h@{a})^(-sigma);
h@{a} = inc@{a} + h@{a+1}(+1)/R(+1);
  @#else
mu@{a} = 2*s@{a}^(-sigma);
h@{a} = inc@{a};
  @#endif
@#endfor
end;

initval;
g = 0.17; z = 1;
Y = 1.2; C = 0.6; K = 4; I = 0.3; L = 0.6; W = 1.3; R = 1.02; Q = 1; tau = 0.25; Beq = 0.5; A = 4; find = 0.7;
@#for a in 1:ages
c@{a} = 0.6; s@{a} = 3; h@{a} = 10; l@{a} = 0.6; mu@{a} = 5;
@#endfor
end;
steady(tolf=1e-12);

shocks;
var g; periods 1:10; values 0.18;
var z; periods 5:8; values 0.98;
end;
perfect_foresight_setup(periods=@{horizon});
perfect_foresight_solver(tolf=1e-10);
