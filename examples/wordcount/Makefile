CFLAGS ?= -O2 -Wall
OBJECTS := $(patsubst src/%.c,obj/%.o,$(wildcard src/*.c))

wordcount: $(OBJECTS)
	$(CC) $(LDFLAGS) -o $@ $^

obj/%.o: src/%.c | obj
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

obj:
	mkdir $@

.PHONY: check clean
check: wordcount
	echo 'to be or not to be' | ./wordcount | grep '6 words'

clean:
	$(RM) -r wordcount obj

-include $(OBJECTS:.o=.d)
