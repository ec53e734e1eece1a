function read_results(folder)
% Prints each scheme's mean rate, in Octave or MATLAB, from a run with --save mat.
  results = load(fullfile(folder, 'results.mat'));
  for point = 1:size(results.rate, 3)
    for scheme = 1:numel(results.schemes)
      rates = results.rate(:, scheme, point);  % NaN where a realization failed
      fprintf('%s, point %d: %.4f bit/s/Hz\n', results.schemes{scheme}, point, mean(rates(~isnan(rates))));
    end
  end
end
