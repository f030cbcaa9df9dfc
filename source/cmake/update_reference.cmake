# Put the output of PROGRAM --print-parameters in the last code block of PAGE.
execute_process(COMMAND ${PROGRAM} --print-parameters
  OUTPUT_VARIABLE parameters COMMAND_ERROR_IS_FATAL ANY)
file(READ ${PAGE} text)
string(FIND "${text}" "```prm\n" start)
string(SUBSTRING "${text}" 0 ${start} introduction)
file(WRITE ${PAGE} "${introduction}```prm\n${parameters}```\n")
