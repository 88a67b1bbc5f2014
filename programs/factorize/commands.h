/* The commands of brdf-factorize. Each takes its own name as argv[0] and returns the exit status. */
#ifndef BRDF_FACTORIZE_COMMANDS_H
#define BRDF_FACTORIZE_COMMANDS_H

int fit_command(int argc, char **argv);
int eval_command(int argc, char **argv);
int info_command(int argc, char **argv);
int compare_command(int argc, char **argv);
int plan_command(int argc, char **argv);
int tis_command(int argc, char **argv);
int parameters_command(int argc, char **argv);
int export_command(int argc, char **argv);
int batch_command(int argc, char **argv);

#endif
