function skipline(count)
%SKIPLINE Print empty lines.
if nargin == 0, count = 1; end
fprintf(repmat('\n', 1, count));
end
