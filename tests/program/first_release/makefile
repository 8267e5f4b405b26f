all: a.o note
a.o: a.c ; cc -MMD -c a.c
note: a.c ; echo $(WORD) $(SAVED) $? > $@
-include a.d
