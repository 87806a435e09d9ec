fadelink(1)

# NAME

fadelink - emulate an adaptive radio link, down to its samples

# SYNOPSIS

*fadelink* _COMMAND_ [_ARGUMENTS_]++
*fadelink* _COMMAND_ *--help*++
*fadelink --version*

# DESCRIPTION

fadelink runs a transmitter, a channel and a receiver as three processes. The
receiver reports back, and the transmitter adapts its power and its mode. A
scenario, written in YAML, says what happens to the link and what must hold. The
same scenario and seed give the same result every time.

A _SCENARIO_ is a file, or the name of a supplied one: *fadelink scenarios* lists
those, and *fadelink run demo* runs the first to try. For a name, the files _NAME_
and _NAME.yaml_ in the working directory come first.

Options may come before or after the other arguments, as *--out* _DIR_ or
*--out=*_DIR_. Results go to standard output; progress and messages go to standard
error.

# COMMANDS

; make-manual puts the commands here.

# EXIT STATUS

*0*
	Done, and every expectation held.

*1*
	An expectation failed.

*2*
	Bad usage or input; nothing ran.

*3*
	The run broke: a node died or froze, a message was lost, or output could not
	be written.

*130*
	Interrupted.

# ENVIRONMENT

*FADELINK_SIMD*
	Caps the instruction set at *scalar*, *avx2* or *avx512*. Results do not
	depend on it.

# FILES

These lie under the prefix of the installation, such as _/usr_.

_share/fadelink/docs_
	The full manual, in Markdown. _scenarios.md_ describes every key.

_share/fadelink/scenarios_
	The supplied scenarios and their traces.

_share/fadelink/proto_
	The messages of the link. Their import path is _share/fadelink_.
