% Puts each side's antennas where its users are strongest, on a grid of half a wavelength.
system('movant draw -n 200 --estimate -o channels.mat --overwrite');
c = load('channels.mat');
[x, y] = meshgrid(-2:0.5:2);
places = [x(:), y(:)];
[tx_positions, rx_positions] = deal(zeros(2, 4, 200));
for r = 1:200
  [down, up] = deal(0);
  for k = 1:4
    down = down + log(abs(exp(-2i * pi * places * c.downlink_directions(:, :, k, r)) * c.downlink_gains(:, k, r)));
    up = up + log(abs(exp(-2i * pi * places * c.uplink_directions(:, :, k, r)) * c.uplink_gains(:, k, r)));
  end
  [~, best] = sort([down, up], 'descend');
  tx_positions(:, :, r) = places(best(1:4, 1), :)';
  rx_positions(:, :, r) = places(best(1:4, 2), :)';
end
channels_id = c.channels_id;
save('-v7', 'designs.mat', 'tx_positions', 'rx_positions', 'channels_id');
system('movant run -n 200 --scheme fp-bsum:beams=best,global --solutions mine=designs.mat');
