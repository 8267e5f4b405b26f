#include "mk2ninja/make/eval/builtins.h"

namespace mk2ninja {

namespace {

constexpr BuiltinVariable kVariables[] = {
    {".LIBPATTERNS", "lib%.so lib%.a"},
    {"AR", "ar"},
    {"ARFLAGS", "-rv"},
    {"AS", "as"},
    {"CC", "cc"},
    {"CHECKOUT,v", "+$(if $(wildcard $@),,$(CO) $(COFLAGS) $< $@)"},
    {"CO", "co"},
    {"COFLAGS", ""},
    {"COMPILE.C", "$(COMPILE.cc)"},
    {"COMPILE.F", "$(FC) $(FFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.S", "$(CC) $(ASFLAGS) $(CPPFLAGS) $(TARGET_MACH) -c"},
    {"COMPILE.c", "$(CC) $(CFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.cc", "$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.cpp", "$(COMPILE.cc)"},
    {"COMPILE.def", "$(M2C) $(M2FLAGS) $(DEFFLAGS) $(TARGET_ARCH)"},
    {"COMPILE.f", "$(FC) $(FFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.m", "$(OBJC) $(OBJCFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.mod", "$(M2C) $(M2FLAGS) $(MODFLAGS) $(TARGET_ARCH)"},
    {"COMPILE.p", "$(PC) $(PFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.r", "$(FC) $(FFLAGS) $(RFLAGS) $(TARGET_ARCH) -c"},
    {"COMPILE.s", "$(AS) $(ASFLAGS) $(TARGET_MACH)"},
    {"CPP", "$(CC) -E"},
    {"CTANGLE", "ctangle"},
    {"CWEAVE", "cweave"},
    {"CXX", "g++"},
    {"F77", "$(FC)"},
    {"F77FLAGS", "$(FFLAGS)"},
    {"FC", "f77"},
    {"GET", "get"},
    {"LD", "ld"},
    {"LEX", "lex"},
    {"LEX.l", "$(LEX) $(LFLAGS) -t"},
    {"LEX.m", "$(LEX) $(LFLAGS) -t"},
    {"LINK.C", "$(LINK.cc)"},
    {"LINK.F", "$(FC) $(FFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.S", "$(CC) $(ASFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_MACH)"},
    {"LINK.c", "$(CC) $(CFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.cc", "$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.cpp", "$(LINK.cc)"},
    {"LINK.f", "$(FC) $(FFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.m", "$(OBJC) $(OBJCFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.o", "$(CC) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.p", "$(PC) $(PFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.r", "$(FC) $(FFLAGS) $(RFLAGS) $(LDFLAGS) $(TARGET_ARCH)"},
    {"LINK.s", "$(CC) $(ASFLAGS) $(LDFLAGS) $(TARGET_MACH)"},
    {"LINT", "lint"},
    {"LINT.c", "$(LINT) $(LINTFLAGS) $(CPPFLAGS) $(TARGET_ARCH)"},
    {"M2C", "m2c"},
    {"MAKEINFO", "makeinfo"},
    {"OBJC", "cc"},
    {"OUTPUT_OPTION", "-o $@"},
    {"PC", "pc"},
    {"PREPROCESS.F", "$(FC) $(FFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -F"},
    {"PREPROCESS.S", "$(CC) -E $(CPPFLAGS)"},
    {"PREPROCESS.r", "$(FC) $(FFLAGS) $(RFLAGS) $(TARGET_ARCH) -F"},
    {"RM", "rm -f"},
    {"TANGLE", "tangle"},
    {"TEX", "tex"},
    {"TEXI2DVI", "texi2dvi"},
    {"WEAVE", "weave"},
    {"YACC", "yacc"},
    {"YACC.m", "$(YACC) $(YFLAGS)"},
    {"YACC.y", "$(YACC) $(YFLAGS)"},
};

constexpr BuiltinVariable kPosixVariables[] = {
    {".SHELLFLAGS", "-ec"}, {"ARFLAGS", "-rv"}, {"CC", "c99"},          {"CFLAGS", "-O1"},
    {"FC", "fort77"},       {"FFLAGS", "-O1"},  {"SCCSGETFLAGS", "-s"},
};

constexpr BuiltinSuffixRule kSuffixRules[] = {
    {".C", "$(LINK.C) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".C.o", "$(COMPILE.C) $(OUTPUT_OPTION) $<\n"},
    {".F", "$(LINK.F) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".F.f", "$(PREPROCESS.F) $(OUTPUT_OPTION) $<\n"},
    {".F.o", "$(COMPILE.F) $(OUTPUT_OPTION) $<\n"},
    {".S", "$(LINK.S) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".S.o", "$(COMPILE.S) -o $@ $<\n"},
    {".S.s", "$(PREPROCESS.S) $< > $@\n"},
    {".c", "$(LINK.c) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".c.ln", "$(LINT.c) -C$* $<\n"},
    {".c.o", "$(COMPILE.c) $(OUTPUT_OPTION) $<\n"},
    {".cc", "$(LINK.cc) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".cc.o", "$(COMPILE.cc) $(OUTPUT_OPTION) $<\n"},
    {".cpp", "$(LINK.cpp) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".cpp.o", "$(COMPILE.cpp) $(OUTPUT_OPTION) $<\n"},
    {".def.sym", "$(COMPILE.def) -o $@ $<\n"},
    {".f", "$(LINK.f) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".f.o", "$(COMPILE.f) $(OUTPUT_OPTION) $<\n"},
    {".l.c", "@$(RM) $@\n$(LEX.l) $< > $@\n"},
    {".l.ln", "@$(RM) $*.c\n$(LEX.l) $< > $*.c\n$(LINT.c) -i $*.c -o $@\n$(RM) $*.c\n"},
    {".l.r", "$(LEX.l) $< > $@\nmv -f lex.yy.r $@\n"},
    {".lm.m", "@$(RM) $@\n$(LEX.m) $< > $@\n"},
    {".m", "$(LINK.m) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".m.o", "$(COMPILE.m) $(OUTPUT_OPTION) $<\n"},
    {".mod", "$(COMPILE.mod) -o $@ -e $@ $^\n"},
    {".mod.o", "$(COMPILE.mod) -o $@ $<\n"},
    {".o", "$(LINK.o) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".p", "$(LINK.p) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".p.o", "$(COMPILE.p) $(OUTPUT_OPTION) $<\n"},
    {".r", "$(LINK.r) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".r.f", "$(PREPROCESS.r) $(OUTPUT_OPTION) $<\n"},
    {".r.o", "$(COMPILE.r) $(OUTPUT_OPTION) $<\n"},
    {".s", "$(LINK.s) $^ $(LOADLIBES) $(LDLIBS) -o $@\n"},
    {".s.o", "$(COMPILE.s) -o $@ $<\n"},
    {".sh", "cat $< >$@\nchmod a+x $@\n"},
    {".tex.dvi", "$(TEX) $<\n"},
    {".texi.dvi", "$(TEXI2DVI) $(TEXI2DVI_FLAGS) $<\n"},
    {".texi.info", "$(MAKEINFO) $(MAKEINFO_FLAGS) $< -o $@\n"},
    {".texinfo.dvi", "$(TEXI2DVI) $(TEXI2DVI_FLAGS) $<\n"},
    {".texinfo.info", "$(MAKEINFO) $(MAKEINFO_FLAGS) $< -o $@\n"},
    {".txinfo.dvi", "$(TEXI2DVI) $(TEXI2DVI_FLAGS) $<\n"},
    {".txinfo.info", "$(MAKEINFO) $(MAKEINFO_FLAGS) $< -o $@\n"},
    {".w.c", "$(CTANGLE) $< - $@\n"},
    {".w.tex", "$(CWEAVE) $< - $@\n"},
    {".web.p", "$(TANGLE) $<\n"},
    {".web.tex", "$(WEAVE) $<\n"},
    {".y.c", "$(YACC.y) $<\nmv -f y.tab.c $@\n"},
    {".y.ln", "$(YACC.y) $<\n$(LINT.c) -C$* y.tab.c\n$(RM) y.tab.c\n"},
    {".ym.m", "$(YACC.m) $<\nmv -f y.tab.c $@\n"},
};

constexpr BuiltinPatternRule kPatternRules[] = {
    {"(%)", "%", "$(AR) $(ARFLAGS) $@ $<\n"},
    {"%.out", "%", "@rm -f $@\ncp $< $@\n"},
    {"%.c", "%.w %.ch", "$(CTANGLE) $^ $@\n"},
    {"%.tex", "%.w %.ch", "$(CWEAVE) $^ $@\n"},
    {"%", "%,v", "$(CHECKOUT,v)\n", true},
    {"%", "RCS/%,v", "$(CHECKOUT,v)\n", true},
    {"%", "RCS/%", "$(CHECKOUT,v)\n", true},
    {"%", "s.%", "$(GET) $(GFLAGS) $(SCCS_OUTPUT_OPTION) $<\n", true},
    {"%", "SCCS/s.%", "$(GET) $(GFLAGS) $(SCCS_OUTPUT_OPTION) $<\n", true},
};

}  // namespace

std::span<const BuiltinVariable> builtin_variables() { return kVariables; }
std::span<const BuiltinVariable> posix_variables() { return kPosixVariables; }
std::span<const BuiltinSuffixRule> builtin_suffix_rules() { return kSuffixRules; }
std::span<const BuiltinPatternRule> builtin_pattern_rules() { return kPatternRules; }

std::string_view builtin_suffixes() {
  return ".out .a .ln .o .c .cc .C .cpp .p .f .F .m .r .y .l .ym .yl .s .S .mod .sym .def .h .info"
         " .dvi .tex .texinfo .texi .txinfo .w .ch .web .sh .elc .el";
}

std::string_view builtin_flag_names() {
  return "ASFLAGS CFLAGS CPPFLAGS CXXFLAGS DEFFLAGS FFLAGS GFLAGS LDFLAGS LDLIBS LFLAGS LINTFLAGS "
         "LOADLIBES M2FLAGS MAKEINFO_FLAGS MODFLAGS OBJCFLAGS PFLAGS RFLAGS SCCS_OUTPUT_OPTION "
         "TARGET_ARCH TARGET_MACH TEXI2DVI_FLAGS YFLAGS";
}

}  // namespace mk2ninja
