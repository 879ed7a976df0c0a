// --+ options: -Dscale=2, nostrict +--
@#define countries = ["us", "ea"] | ["jp", "us"]
@#define weight(i) = scale/(10*i + 5)
@#define pairs = [(a, b) in countries^2 when a != b]
@#ifndef lags
  @#define lags = [2*i - 1 for i in 1:3 \\
                   when i != 2]
@#endif
@#for c in countries
var y_@{c}; varexo e_@{c};
@#endfor
model(linear);
@#for i in 1:length(countries)
y_@{countries[i]} = e_@{countries[i]} + common
  @#for (a, b) in pairs when a == countries[i]
    @#if b in ["us"] && !defined(nothing)
      + @{weight(i)}*y_@{b}(-@{lags[2]})
    @#elseif (real) "2" + mod(5, 3) == 4 || 1/0 > 0
      + @{-2^2/100}*y_@{b}(@{-sum(lags[1:2]) + 5})
    @#else
      @#error "unreachable"
    @#endif
  @#endfor
;
@#endfor
end;
shocks;
@#for c in countries - ["ea"]
var e_@{c[1] + c[2]} = @{length((string) 0.125)};
@#endfor
var common = 1;
end;
stoch_simul;
