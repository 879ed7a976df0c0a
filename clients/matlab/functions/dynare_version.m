function version = dynare_version()
%DYNARE_VERSION The release of Dynare whose functions take the arguments that these do.
version = '5.3';
end
