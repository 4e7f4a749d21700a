// The peer of `make bench`: liquid-dsp shifts a cu8 file and decimates it by 40.
// Usage: liquid FILE CYCLES_PER_SAMPLE
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { factor = 40, outputs = 512, frames = factor * outputs };

int main(int argc, char **argv) {
	static unsigned char bytes[2 * frames];
	static float complex in[frames], out[outputs];
	FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
	if (!file) return 1;

	nco_crcf mixer = nco_crcf_create(LIQUID_NCO);
	nco_crcf_set_frequency(mixer, 2 * M_PI * atof(argv[2]));
	firdecim_crcf decimator = firdecim_crcf_create_kaiser(factor, 5, 65);
	float complex sum = 0;
	while (fread(bytes, sizeof bytes, 1, file) == 1) {
		for (int i = 0; i < 2 * frames; i++) ((float *)in)[i] = (bytes[i] - 127.5f) * (1 / 127.5f);
		nco_crcf_mix_block_down(mixer, in, in, frames);
		firdecim_crcf_execute_block(decimator, in, outputs, out);
		sum += out[0];
	}
	printf("%g\n", cabsf(sum));
	return 0;
}
