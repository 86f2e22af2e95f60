/* A line on stderr that shows long work going on, if that is a terminal. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

void cli_progress_start(const char *command);

/* Says which descriptor is being read, or -1. Returns the one before. */
int cli_progress_watch(int descriptor);

/* Wipes the line, before something else is written to the terminal. */
void cli_progress_clear(void);

#endif
