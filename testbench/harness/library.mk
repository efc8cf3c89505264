# Builds a Verilated design as a shared library, in Verilator's obj_dir. MODEL is its prefix.
#
# Each file of C++ takes a second to read Verilator's headers, so the design is just two: the code
# that runs at every edge, and the code that runs once.
include $(MODEL).mk

SHARED := $(VK_GLOBAL_OBJS) $(VK_USER_OBJS)
OPT_GLOBAL := -O1
OPT_FAST := -O2
CPPFLAGS += -fPIC -fno-semantic-interposition -DVL_USER_STOP -DVL_USER_FINISH

# Verilator 5.006 has one function that settles the logic, and 5.052 only a step of it.
ifneq ($(shell grep -l eval_settle $(MODEL).cpp),)
  HAS_SETTLE := -DHD667XX_HAS_SETTLE
endif
ifeq ($(shell uname -s),Linux)
  LDFLAGS += -Wl,-Bsymbolic
endif

.PHONY: list-shared
list-shared:
	@echo $(SHARED)

hot.o:
	printf '#include "%s.cpp"\n' $(VM_FAST) ../model > hot.cpp
	$(OBJCACHE) $(CXX) $(OPT_FAST) $(CXXFLAGS) $(CPPFLAGS) $(HAS_SETTLE) -c hot.cpp

cold.o:
	printf '#include "%s.cpp"\n' $(VM_SLOW) > cold.cpp
	$(OBJCACHE) $(CXX) -O0 $(CXXFLAGS) $(CPPFLAGS) -c cold.cpp

design.so: hot.o cold.o $(SHARED)
	$(LINK) -shared $(LDFLAGS) $^ $(LDLIBS) -o $@
