/* A stand-in for librtlsdr. Its world is the folder that the macro FOLDER names:
 *
 *   dongles    a line for each dongle; taking the file away unplugs them all
 *   audio.s16  what the station sends, at 8000 samples a second; optional
 *   stall      while this exists, no samples come
 *   calls      written here: each call that has an effect
 *
 * Like a real dongle, it hears the station only when it is set up rightly. */
#include <math.h>
#include <rtl-sdr.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define AUDIO_RATE 8000.0

struct rtlsdr_dev {
	char maker[64], product[64], serial[64];
	int tuner, open_error, wired_direct;
	double carrier_hz, speed;

	atomic_uint center_hz, rate_hz;
	atomic_int direct, reading, cancelled;
};

static FILE *open_file(const char *name, const char *mode)
{
	char path[4096];
	snprintf(path, sizeof path, "%s/%s", FOLDER, name);
	return fopen(path, mode);
}

static int exists(const char *name)
{
	FILE *f = open_file(name, "r");
	return f && fclose(f) == 0;
}

static int note(const char *call, long value)
{
	FILE *f = open_file("calls", "a");
	if (f) {
		fprintf(f, "%s %ld\n", call + strlen("rtlsdr_"), value);
		fclose(f);
	}
	return exists("dongles") ? 0 : -4;
}

static int describe(uint32_t index, rtlsdr_dev_t *d)
{
	FILE *f = open_file("dongles", "r");
	int found = f != NULL;
	for (uint32_t i = 0; found && i <= index; i++)
		found = fscanf(f, " %63[^|]|%63[^|]|%63[^|]|%d %d %d %lf %lf", d->maker, d->product, d->serial,
			       &d->tuner, &d->open_error, &d->wired_direct, &d->carrier_hz, &d->speed) == 8;
	if (f)
		fclose(f);
	return found;
}

uint32_t rtlsdr_get_device_count(void)
{
	rtlsdr_dev_t d;
	uint32_t count = 0;
	while (describe(count, &d))
		count++;
	return count;
}

const char *rtlsdr_get_device_name(uint32_t index) { return "Stand-in"; }

int rtlsdr_get_device_usb_strings(uint32_t index, char *maker, char *product, char *serial)
{
	rtlsdr_dev_t d;
	if (!describe(index, &d) || d.open_error == -3)
		return -3;
	strcpy(maker, d.maker);
	strcpy(product, d.product);
	strcpy(serial, d.serial);
	return 0;
}

int rtlsdr_open(rtlsdr_dev_t **out, uint32_t index)
{
	rtlsdr_dev_t *d = calloc(1, sizeof *d);
	int error = describe(index, d) ? d->open_error : -1;
	note(__func__, index);
	if (error) {
		fprintf(stderr, "usb_open error %d\n", error);
		free(d);
		return error;
	}
	fprintf(stderr, "Found a stand-in tuner\n");
#ifndef BEFORE_V4
	if (strncmp(d->product, "Blog V4", 7) == 0)
		fprintf(stderr, "RTL-SDR Blog V4 Detected\n");
#endif
	*out = d;
	return 0;
}

int rtlsdr_close(rtlsdr_dev_t *d)
{
	note(__func__, d->reading);
	free(d);
	return 0;
}

int rtlsdr_set_center_freq(rtlsdr_dev_t *d, uint32_t hz)
{
	d->center_hz = hz;
	if (!d->direct && hz < 24e6 && strncmp(d->product, "Blog V4", 7) != 0)
		fprintf(stderr, "[R82XX] PLL not locked!\n");
	return note(__func__, hz);
}

enum rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t *d) { return d->tuner; }
int rtlsdr_get_tuner_gains(rtlsdr_dev_t *d, int *gains) { return gains ? (gains[0] = 0, 1) : 1; }
int rtlsdr_set_sample_rate(rtlsdr_dev_t *d, uint32_t hz) { return note(__func__, d->rate_hz = hz); }
int rtlsdr_set_direct_sampling(rtlsdr_dev_t *d, int mode) { return note(__func__, d->direct = mode); }
int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t *d, int manual) { return note(__func__, manual); }
int rtlsdr_set_tuner_gain(rtlsdr_dev_t *d, int tenths) { return note(__func__, tenths); }
int rtlsdr_set_tuner_if_gain(rtlsdr_dev_t *d, int stage, int gain) { return note(__func__, gain); }
int rtlsdr_set_agc_mode(rtlsdr_dev_t *d, int on) { return note(__func__, on); }
int rtlsdr_set_bias_tee(rtlsdr_dev_t *d, int on) { return note(__func__, on); }
int rtlsdr_set_offset_tuning(rtlsdr_dev_t *d, int on) { return note(__func__, on); }
int rtlsdr_set_freq_correction(rtlsdr_dev_t *d, int ppm) { return note(__func__, ppm); }
int rtlsdr_set_testmode(rtlsdr_dev_t *d, int on) { return note(__func__, on); }
int rtlsdr_set_xtal_freq(rtlsdr_dev_t *d, uint32_t rtl_hz, uint32_t tuner_hz) { return note(__func__, rtl_hz); }
int rtlsdr_reset_buffer(rtlsdr_dev_t *d) { return note(__func__, 0); }

int rtlsdr_cancel_async(rtlsdr_dev_t *d)
{
	if (!d->reading)
		return -2;
	if (!atomic_exchange(&d->cancelled, 1))
		note(__func__, 0);
	return 0;
}

/* The station, and how far it has got. */
struct air {
	FILE *audio;
	double sample, fraction, i, q;
	uint32_t noise;
};

/* Fills a buffer, and returns whether the station is heard in it. */
static int receive(rtlsdr_dev_t *d, struct air *air, unsigned char *buffer, uint32_t length)
{
	double rate_hz = d->rate_hz, offset_hz = d->carrier_hz - d->center_hz;
	double turn_i = cos(2 * M_PI * offset_hz / rate_hz), turn_q = sin(2 * M_PI * offset_hz / rate_hz);
	int heard = d->direct == d->wired_direct && fabs(offset_hz) < rate_hz / 2;
	for (uint32_t n = 0; n < length; n += 2) {
		if ((air->fraction += AUDIO_RATE / rate_hz) >= 1) {
			short value;
			air->sample = air->audio && fread(&value, sizeof value, 1, air->audio) ? value / 32768.0 : 0;
			air->fraction -= 1;
		}
		double level = heard ? 50 * (1 + air->sample) : 0, i = air->i;
		air->i = i * turn_i - air->q * turn_q;
		air->q = i * turn_q + air->q * turn_i;
		air->noise = air->noise * 1664525 + 1013904223;
		buffer[n] = 126 + level * air->i + (air->noise >> 24) / 64.0;
		buffer[n + 1] = 126 + level * air->q + (air->noise >> 16 & 255) / 64.0;
	}
	return heard;
}

int rtlsdr_read_async(rtlsdr_dev_t *d, rtlsdr_read_async_cb_t take, void *context, uint32_t count, uint32_t length)
{
	struct air air = {.audio = open_file("audio.s16", "r"), .fraction = 1, .i = 1};
	length = length ? length : 262144;
	unsigned char *buffer = malloc(length);
	d->cancelled = 0;
	d->reading = 1;
	note(__func__, length);
	while (!d->cancelled && exists("dongles")) {
		/* It hurries only once it is set up, as commands take real time to come. */
		double speed = receive(d, &air, buffer, length) ? d->speed : 1;
		usleep(1e6 * length / 2 / d->rate_hz / speed);
		if (!exists("stall"))
			take(buffer, length, context);
	}
	if (air.audio)
		fclose(air.audio);
	free(buffer);
	d->reading = 0;
	return 0;
}
