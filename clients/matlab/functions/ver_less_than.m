function yes = ver_less_than(first, second)
%VER_LESS_THAN Whether one version, such as '4.6.1', comes before another.
parts = zeros(2, 3);
versions = {first, second};
for k = 1:2
    numbers = sscanf(versions{k}, '%d.%d.%d');
    parts(k, 1:numel(numbers)) = numbers;
end
yes = (parts(1, :) - parts(2, :))*[1e6; 1e3; 1] < 0;
end
