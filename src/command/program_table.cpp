#include "mk2ninja/command/program_table.h"

namespace mk2ninja {
namespace {

using enum Meaning;
using enum Syntax;
using Files = Operands;

constexpr Traits kIgnoresStamps = kIgnoresFileStamps | kIgnoresDirectoryStamps;
constexpr Traits kUtility = kTraceable | kIgnoresStamps;
constexpr Traits kQuery = kUtility | kHarmless | kAnyArguments;
constexpr Traits kShell = kUtility | kSortsEntries | kIgnoresDirectory;
constexpr Traits kBuiltin = kHarmless | kAnyArguments;
constexpr Traits kAnyToolchain =
    kIgnoresStamps | kIdleClock | kAnywhere | kInventsNames | kSortsEntries | kIgnoresDirectory;
constexpr Traits kToolchain = kAnyToolchain | kTraceable | kOverwrites;
constexpr Traits kCompilerPart = kToolchain | kPreprocesses;
constexpr Traits kArchiver = kAnyToolchain | kStorable | kLeaf | kStampsArchive;
constexpr Traits kGit = kTraceable | kIgnoresDirectoryStamps | kIdleClock | kAnywhere;
constexpr Traits kCMake = kTraceable | kIdleClock | kAnywhere;

// clang-format off

constexpr OptionGroup kCommand[] = {{only_asks, "-v -V"}};
constexpr OptionGroup kShellModes[] = {{script, "-c -s"}};
constexpr OptionGroup kTest[] = {{stamps, "-nt -ot -ef"}};
constexpr OptionGroup kUname[] = {{host_name, "-a --all -n --nodename"}};
constexpr OptionGroup kDate[] = {{stamps, "-r= --reference="}};
constexpr OptionGroup kDiff[] = {{stamps, "-c -C= -u -U= --unified? -p"}};
constexpr OptionGroup kStat[] = {{script, "-c= --format= --printf="}};
constexpr OptionGroup kSort[] = {{output, "-o= --output="}};
constexpr OptionGroup kGrep[] = {{script, "-e= --regexp="}, {script_file, "-f= --file="}};
constexpr OptionGroup kSed[] = {
    {script, "-e= --expression="}, {script_file, "-f= --file="}, {in_place, "-i? --in-place?"}};
constexpr OptionGroup kLs[] = {
    {all_entries, "-a --all -A --almost-all"},
    {stamps, "-l -g -o -n --numeric-uid-gid -t -c -S -i --inode --full-time --time-style="}};
constexpr OptionGroup kFind[] = {
    {stamps, "-newer= -cnewer= -size= -links= -inum= -samefile= -printf="},
    {acts, "-delete -fprint= -fprint0="}, {command_follows, "-exec -execdir"}};
// To preserve links, cp asks how many names a file has.
constexpr OptionGroup kCp[] = {
    {keeps, "-n --no-clobber -r -R --recursive"},
    {stamps, "-u --update? -a --archive -d --preserve?"}, {target_directory, "-t= --target-directory="}};
constexpr OptionGroup kMv[] = {
    {keeps, "-n --no-clobber"}, {stamps, "-u --update?"},
    {target_directory, "-t= --target-directory="}};
constexpr OptionGroup kLn[] = {{force, "-f --force"}, {target_directory, "-t= --target-directory="}};
constexpr OptionGroup kInstall[] = {
    {directories, "-d --directory"}, {parents, "-D"}, {keeps, "-C --compare"},
    {target_directory, "-t= --target-directory="}};
constexpr OptionGroup kTee[] = {{keeps, "-a --append"}};
constexpr OptionGroup kTouch[] = {{stamps, "-r= --reference="}};
constexpr OptionGroup kMkdir[] = {{parents, "-p --parents"}, {permissions, "-m= --mode="}};
constexpr OptionGroup kRm[] = {{force, "-f --force"}};
constexpr OptionGroup kOutput[] = {{output, "-o+"}};
constexpr OptionGroup kGitStatus[] = {{untracked, "-u? --untracked-files?"}};
constexpr OptionGroup kCMakeModes[] = {{last, "--check-build-system= -P="}};

// There are thousands of -f, -m, -g and -W options. They steer the code and the warnings, and any
// file that they write is named after the output.
constexpr std::string_view kCompilerOptions =
    "-W* -O* -f* -m* -g* -std=* --std=* -D+ -U+ -A+ -B+ -F+ -T+ -e+ -u+ -z+ -w -v -P -C -CC -H "
    "-dM -dD -dN -dI -dU -MP -MG -MT+ -MQ+ -ansi -pedantic -pedantic-errors -pipe -pthread -p -pg "
    "-undef -traditional-cpp -trigraphs -include= -imacros= -isystem+ -iquote+ -idirafter+ "
    "-isysroot+ -iprefix+ -iwithprefix+ -iwithprefixbefore+ -imultilib= -iframework+ -cxx-isystem= "
    "-ivfsoverlay= -include-pch= --sysroot= --param= -specs= --specs= -arch= -target= --target= "
    "--prefix= --gcc-toolchain= -resource-dir= -dumpbase= -dumpbase-ext= -dumpdir= -Xlinker= "
    "-Xassembler= -Xpreprocessor= -Xclang= -mllvm= -framework= -rpath= -no* --no-* -stdlib=* "
    "-rtlib=* --rtlib=* --unwindlib=* --ld-path=* -static* -shared* -pie -rdynamic -r -s -symbolic "
    "-integrated-as -emit-llvm -Qunused-arguments -Qn -Qy --coverage -coverage --verbose";
constexpr OptionGroup kCompiler[] = {
    {output, "-o+ --output="}, {makes_object, "-c"}, {makes_assembly, "-S"},
    {only_preprocesses, "-E -M -MM"}, 
    {only_checks, "-fsyntax-only -### -V --version --help* -dumpmachine -dumpversion -dumpfullversion "
                  "-dumpspecs -print-* --print-*"},
    {language, "-x+"}, {writes_depfile, "-MD -MMD"},
    {depfile, "-MF+"}, {preprocessor_options, "-Wp,*"}, {include_directory, "-I+"},
    {library_directory, "-L+"}, {library, "-l+"},
    {excluded, "-ftime-* -fproc-stat-* -fmem-report* -fplugin* -fpass-plugin* -fmodule* "
               "-fcxx-modules -fdeps-* -MJ+ -aux-info= -wrapper= --serialize-diagnostics= "
               "-Xcompiler= -Xarch_host= -Xarch_device= -Xcuda-ptxas= -Xopenmp-target= -J+"}};

constexpr std::string_view kLinkerOptions =
    "-m+ -z+ -l+ -L+ -T+ -e+ -u+ -h+ -y+ -R+ -G+ -b= -O* -B* -E -EB -EL -M -N -n -q -r -s -S -t "
    "-v -V -x -X -d -dc -dn -dp -dy -( -) -plugin= -plugin-opt= -dynamic-linker= -rpath= "
    "-rpath-link= -soname= -Map= -init= -fini= -pie -no-pie -shared -static -nostdlib -flto* "
    "-fno-lto -fuse-ld=* -export-dynamic --no-* --warn-* --fix-* --print-* --enable-* --disable-* "
    "--discard-* --strip-* --dynamic-* --export-dynamic* --sort-* --version* --build-id* --help "
    "--as-needed --eh-frame-hdr --hash-style= --push-state --pop-state --start-group --end-group "
    "--whole-archive --gc-sections --emit-relocs --fatal-warnings --sysroot= --script= --entry= "
    "--defsym= --wrap= --undefined* --exclude-libs= --orphan-handling= --compress-debug-sections= "
    "--package-metadata? --pack-dyn-relocs= --apply-dynamic-relocs --use-android-relr-tags --relax "
    "--icf= --oformat= --allow-* --copy-dt-needed-entries --cref --verbose --trace --be8 "
    "--pic-veneer --rpath= --soname= --unresolved-symbols= --relocatable --shared --gdb-index";

constexpr std::string_view kGitDiffOptions =
    "--quiet --exit-code --cached --staged --name-only --name-status --stat? --shortstat --numstat "
    "--raw --patch -p -s --no-patch -z --no-ext-diff --no-color --ignore-submodules? "
    "--diff-filter= --relative? --no-index --abbrev? -U? -w -b -M?";

constexpr ProgramRow kPrograms[] = {
    // The shell's own commands. Some are programs too.
    {": exit return break continue shift set umask", operands, Files::no_files, kBuiltin},
    {"cd export unset local readonly read type", operands, Files::anything, kBuiltin},
    {"echo printf true false expr", operands, Files::no_files, kQuery},
    {"test [", whole_words, Files::tested, kQuery,
     "-a -o -n -z -eq -ne -lt -le -gt -ge -b -c -d -e -f -g -G -h -k -L -O -p -r -s -S -u -w -x -#",
     kTest},
    {"pwd", getopt, Files::no_files, kQuery, "-L --logical -P --physical"},
    {"dash sh", leading, Files::anything, kShell, "-a -C -e -f -n -u -v -x -o=", kShellModes,
     Family::shell},
    {"bash", leading, Files::anything, kShell | kIdleClock,
     "-a -C -e -E -f -n -u -v -x -o= -O= --posix --norc --noprofile", kShellModes, Family::bash},

    // Wrappers.
    {"exec", leading, Files::command, kBuiltin},
    {"command", leading, Files::command, kBuiltin, "-p", kCommand},
    {"time", leading, Files::command, 0, "-p"},
    {"nice", leading, Files::command, 0, "-n= --adjustment= -#"},
    {"nohup", leading, Files::command},
    {"env", leading, Files::command, kUtility, "-i --ignore-environment -u= --unset= -0 --null", {},
     Family::env},
    // reuse/launchers.h says what these may do besides.
    {"ccache distcc icecc", leading, Files::command,
     kUtility | kAnywhere | kOverwrites | kInventsNames | kIgnoresDirectory},
    {"sccache", leading, Files::command, kAnywhere},
    {"libtool glibtool slibtool doltcompile", leading, Files::command_and_more, kAnywhere,
     "--mode= --tag= --silent --quiet --verbose --no-silent --no-quiet --no-verbose "
     "--no-warnings --preserve-dup-deps", {}, Family::libtool},
    {"depcomp", leading, Files::command_and_more, kAnywhere},
    {"xargs", leading, Files::anything, kUtility,
     "-0 --null -a= --arg-file= -d= --delimiter= -I= -i? --replace? -L= -n= --max-args= -r "
     "--no-run-if-empty -s= --max-chars= -t --verbose -x --exit", {}, Family::xargs},

    // Questions about the machine and about names.
    {"arch whoami", getopt, Files::no_files, kQuery},
    {"uname", getopt, Files::no_files, kQuery | kIgnoresHostName,
     "-s --kernel-name -r --kernel-release -v --kernel-version -m --machine -p --processor -i "
     "--hardware-platform -o --operating-system", kUname},
    {"id", getopt, Files::no_files, kQuery, "-g --group -G --groups -n --name -r --real -u --user"},
    {"nproc", getopt, Files::no_files, kQuery, "--all --ignore="},
    {"getconf", getopt, Files::no_files, kQuery, "", {}, Family::getconf},
    {"printenv", getopt, Files::no_files, kQuery, "-0 --null", {}, Family::printenv},
    {"which", getopt, Files::no_files, kQuery, "-a"},
    {"hostname", getopt, Files::anything, kUtility, "-s --short -f --fqdn --long -d --domain"},
    {"date", getopt, Files::no_files, kUtility,
     "-d= --date= -I? --iso-8601? -R --rfc-email --rfc-2822 --rfc-3339= -u --utc --universal",
     kDate},
    {"sleep", getopt, Files::no_files},
    {"seq", getopt, Files::no_files, kQuery, "-f= --format= -s= --separator= -w --equal-width -#"},
    {"basename", getopt, Files::no_files, kQuery, "-a --multiple -s= --suffix= -z --zero"},
    {"dirname", getopt, Files::no_files, kQuery, "-z --zero"},
    {"readlink", getopt, Files::tested, kQuery,
     "-f --canonicalize -e --canonicalize-existing -m --canonicalize-missing -n --no-newline -q "
     "--quiet -s --silent -v --verbose -z --zero"},
    {"realpath", getopt, Files::tested, kQuery,
     "-e --canonicalize-existing -m --canonicalize-missing -L --logical -P --physical -q --quiet "
     "--relative-to= --relative-base= -s --strip --no-symlinks -z --zero"},
    {"stat", getopt, Files::anything, kStorable | kIgnoresStamps, "-L --dereference", kStat,
     Family::stat},
    {"getopt", leading, Files::no_files, kUtility,
     "-o= --options= -l= --long= --longoptions= -n= --name= -q -Q -T --test -u -a"},
    {"pkg-config pkgconf", getopt, Files::no_files, kUtility | kHarmless | kAnywhere,
     "--cflags* --libs* --exists --modversion --variable= --define-variable= --atleast-version= "
     "--exact-version= --max-version= --atleast-pkgconfig-version= --static --shared --print-* "
     "--silence-errors --short-errors --errors-to-stdout --keep-system-* --define-prefix "
     "--dont-define-prefix --list-all --path --with-path= --personality="},
    {"ls", getopt, Files::read, kQuery | kIdleClock,
     "-1 -d --directory -F -p -r --reverse -R --recursive -L --dereference -H -v -X -U -h "
     "--human-readable -G --no-group -N --literal -Q --quote-name -b --escape -q -B "
     "--ignore-backups -I= --ignore= --hide= --group-directories-first", kLs, Family::ls},
    {"find", whole_words, Files::read, kUtility | kIdleClock | kHarmless,
     "-H -L -P -maxdepth= -mindepth= -depth -follow -xdev -mount -name= -iname= -path= -ipath= "
     "-wholename= -lname= -regex= -iregex= -regextype= -type= -xtype= -perm= -user= -group= -empty "
     "-executable -readable -writable -true -false -not -a -and -o -or -print -print0 -prune -quit",
     kFind, Family::find},

    // Filters.
    {"cat", getopt, Files::read, kQuery,
     "-A --show-all -b --number-nonblank -e -E --show-ends -n --number -s --squeeze-blank -t -T "
     "--show-tabs -u -v --show-nonprinting"},
    {"head", getopt, Files::read, kQuery, "-c= --bytes= -n= --lines= -q --quiet -v -z -#"},
    {"tail", getopt, Files::read, kUtility | kAnyArguments,
     "-c= --bytes= -n= --lines= -q --quiet -v -z -#"},
    {"wc", getopt, Files::read, kQuery,
     "-c --bytes -m --chars -l --lines -L --max-line-length -w --words"},
    {"cut", getopt, Files::read, kQuery,
     "-b= --bytes= -c= --characters= -d= --delimiter= -f= --fields= --complement -s "
     "--only-delimited --output-delimiter= -z"},
    {"tr", leading, Files::no_files, kQuery,
     "-c -C --complement -d --delete -s --squeeze-repeats -t"},
    {"grep egrep fgrep", getopt, Files::pattern_then_read, kQuery,
     "-E --extended-regexp -F --fixed-strings -G -P --perl-regexp -i --ignore-case -w "
     "--word-regexp -x --line-regexp -z -s --no-messages -v --invert-match -m= --max-count= -b -n "
     "--line-number -H --with-filename -h --no-filename -o --only-matching -q --quiet --silent "
     "--binary-files= -a --text -I -r --recursive -R --include= --exclude= --exclude-dir= -L "
     "--files-without-match -l --files-with-matches -c --count -Z --null -A= -B= -C= -# --color? "
     "--colour? -U -V", kGrep},
    {"sed", getopt, Files::sed_script_then_read, kUtility | kHarmless | kInventsNames,
     "-n --quiet --silent -E -r --regexp-extended -s --separate -u --unbuffered -z --null-data "
     "--posix", kSed},
    {"awk gawk mawk", leading, Files::anything, kUtility | kIdleClock,
     "-F= -v= -f= --posix", {}, Family::awk},
    {"sort", getopt, Files::read, kUtility | kHarmless | kInventsNames,
     "-b -d -f --ignore-case -g -i -M -h -n --numeric-sort -r --reverse -V --version-sort -c -C "
     "-k= --key= -m --merge -s --stable -t= --field-separator= -u --unique -z --zero-terminated",
     kSort},
    {"uniq", getopt, Files::anything, kUtility,
     "-c --count -d --repeated -D -f= -i --ignore-case -s= -u --unique -w= -z"},
    {"cmp", getopt, Files::compared, kUtility | kAnyArguments,
     "-b -i= -l -n= -s --quiet --silent"},
    {"diff", getopt, Files::compared, kUtility | kComparesFiles,
     "-q --brief -s -r --recursive -N --new-file -x= --exclude= -i -b -w -B -I= -a --text -d "
     "--label= --strip-trailing-cr", kDiff},
    {"b2sum cksum md5sum sha1sum sha256sum sha512sum", getopt, Files::read, kUtility,
     "-b --binary -t --text -c --check --tag --quiet --status --strict -z"},
    {"base64", getopt, Files::read, kUtility, "-d --decode -i -w= --wrap="},
    {"od", getopt, Files::read, kUtility, "-A= -j= -N= -t= -v -w? -a -b -c -d -i -o -x"},
    {"comm", getopt, Files::read, kUtility, "-1 -2 -3 --nocheck-order"},
    {"join", getopt, Files::read, kUtility, "-a= -e= -i -j= -o= -t= -v= -1= -2="},
    {"paste", getopt, Files::read, kUtility, "-d= --delimiters= -s --serial"},
    {"expand", getopt, Files::read, kUtility, "-i -t="},
    {"fmt fold", getopt, Files::read, kUtility, "-s -w= --width= -#"},
    {"nl", getopt, Files::read, kUtility, "-b= -i= -n= -s= -v= -w="},
    {"rev tac", getopt, Files::read, kUtility},
    {"msgfmt", getopt, Files::anything, kUtility, "--tcl -l= -d= -o= -c --check --statistics"},
    {"bc", getopt, Files::read, kUtility, "-l --mathlib -q --quiet"},
    {"dc", getopt, Files::anything, kUtility, "-e= -f="},

    // Programs that change files.
    {"cp", getopt, Files::copied, kUtility | kOverwrites,
     "-f --force -H -L --dereference -P --no-dereference -p --no-preserve= "
     "--reflink? --remove-destination -s --symbolic-link -T --no-target-directory -v --verbose", kCp},
    {"mv", getopt, Files::moved, kUtility | kOverwrites,
     "-f --force -T --no-target-directory -v --verbose", kMv},
    {"ln", getopt, Files::copied, kUtility | kMakesLinks,
     "-n --no-dereference -r --relative -s --symbolic -T --no-target-directory -v "
     "--verbose", kLn},
    {"install", getopt, Files::copied, kUtility | kOverwrites | kUnlinksOutput | kComparesFiles,
     "-c -g= --group= -m= --mode= -o= --owner= -p --preserve-timestamps -s --strip -T "
     "--no-target-directory -v --verbose", kInstall},
    {"tee", getopt, Files::replaced, kUtility, "-i --ignore-interrupts -p", kTee},
    {"touch", getopt, Files::touched, kUtility,
     "-a -m -c --no-create -d= --date= -t= -f -h --no-dereference", kTouch},
    {"mkdir", getopt, Files::directories, kUtility, "-v --verbose", kMkdir},
    {"rmdir", getopt, Files::altered, kUtility, "--ignore-fail-on-non-empty -v --verbose"},
    {"rm", getopt, Files::altered, kUtility | kSortsEntries, "-d --dir -r -R --recursive -v --verbose", kRm},
    {"chmod", getopt, Files::altered, kUtility, "-c -f -R --recursive -v --verbose -r -w -x"},
    {"mktemp", getopt, Files::anything, kUtility | kInventsNames,
     "-d --directory -u --dry-run -q --quiet --suffix= -p= --tmpdir? -t", {}, Family::mktemp},

    // Toolchains. A compiler's driver answers for the arguments of its own parts.
    {"c++ cc cpp g++ gcc", whole_words, Files::compiled, kCompilerPart, kCompilerOptions, kCompiler,
     Family::compiler},
    {"clang clang++", whole_words, Files::compiled, kCompilerPart, kCompilerOptions, kCompiler,
     Family::clang},
    {"cc1 cc1plus", whole_words, Files::anything, kCompilerPart | kLeaf, "", {}, Family::compiler},
    {"collect2", whole_words, Files::anything, kToolchain, "", {}, Family::compiler},
    {"as", whole_words, Files::anything, kToolchain | kLeaf | kUnlinksOutput,
     "-I+ -m* -g* -v -W -EB -EL -Qy --32 --64 --x32 --gdwarf* --noexecstack --execstack "
     "--fatal-warnings --no-warn --compress-debug-sections? --nocompress-debug-sections "
     "--debug-prefix-map= --defsym= --divide --traditional-format --gsframe* "
     "--generate-missing-build-notes= --help --target-help --version", kOutput, Family::compiler},
    {"ld ld.bfd ld.gold", whole_words, Files::anything, kToolchain | kLeaf | kUnlinksOutput,
     kLinkerOptions, kOutput, Family::compiler},
    {"nasm yasm", whole_words, Files::anything, kCompilerPart,
     "-v -f+ -I+ -i+ -D+ -d+ -P+ -O* -w* -W* -g -E --version", kOutput, Family::nasm},
    {"nm", getopt, Files::read, kToolchain | kLeaf,
     "-a -A -B -C -D --dynamic -g --extern-only -n -p -P -S -u --undefined-only --defined-only "
     "--help -V", {}, Family::compiler},
    {"objdump", getopt, Files::read, kToolchain,
     "-d -D -f -h -p -r -R -s -t -T -w -j= -i --help -v -V", {}, Family::compiler},
    {"readelf", getopt, Files::read, kToolchain,
     "-a -A -d -e -h -l -n -r -s -S -V -W --wide -p= -x= --dyn-syms --help -v", {},
     Family::compiler},
    {"size strings", getopt, Files::read, kToolchain, "-a -A -B -d -x -n= -#", {}, Family::compiler},
    {"objcopy", getopt, Files::anything, kToolchain | kLeaf,
     "-O= --output-target= -I= --input-target= -B= --binary-architecture= -j= --only-section= -R= "
     "--remove-section= --add-section= --update-section= --rename-section= --set-section-flags= "
     "--gap-fill= --pad-to= -S --strip-all -g --strip-debug --strip-unneeded --only-keep-debug "
     "--add-gnu-debuglink= --extract-dwo --strip-dwo -K= --keep-symbol= -N= --strip-symbol= -G= "
     "--keep-global-symbol= -L= --localize-symbol= --localize-hidden -W= --weaken-symbol= "
     "--redefine-sym= --prefix-symbols= -w --wildcard --help -V", {}, Family::compiler},
    {"ar", operands, Files::archived, kArchiver},
    {"ranlib", getopt, Files::altered, kArchiver, "-D"},
    {"strip", getopt, Files::altered, kArchiver,
     "-s --strip-all -g -S --strip-debug --strip-unneeded -x -X -R= --remove-section="},
    // It turns a depfile into a makefile, and asks for the size of each file that it reads.
    {"fixdep", operands, Files::anything, kStorable | kBuiltInTree | kIgnoresStamps | kLeaf},

    // Git goes by the stamp of every file that it tracks.
    {"git", subcommand, Files::anything, kGit,
     "-C= -c= --git-dir= --work-tree= --exec-path? --html-path --man-path -P --no-pager "
     "--no-optional-locks --literal-pathspecs", {}, Family::git},
    {"git:version git:merge-base git:cat-file git:ls-tree git:hash-object git:show-ref "
     "git:symbolic-ref git:name-rev git:remote", getopt, Files::anything, kGit,
     "-q --quiet -r -t -e -p -s -d -v --short --verify --hash? --head --heads --tags --name-only "
     "--always --is-ancestor --stdin", {}, Family::git},
    {"git:rev-parse", whole_words, Files::anything, kGit,
     "-q --quiet --verify --short? --abbrev-ref? --symbolic* --show-* --is-* --git-dir "
     "--git-common-dir --absolute-git-dir --git-path= --path-format=*", {}, Family::git},
    {"git:describe", getopt, Files::anything, kGit | kOptionalLocks,
     "--dirty? --broken? --always --all --tags --long --abbrev? --match= --exclude= --exact-match "
     "--first-parent --contains --candidates=", {}, Family::git},
    {"git:log git:show git:rev-list", whole_words, Files::anything, kGit,
     "-# -n+ --max-count= --count --format=* --pretty? --oneline --date=* --abbrev* -s --no-patch "
     "--quiet --no-color --no-merges --first-parent --no-show-signature --no-walk --reverse --tags "
     "--parents --all --name-only --decorate? --no-decorate --", {}, Family::git},
    {"git:branch git:tag git:for-each-ref", getopt, Files::anything, kGit,
     "-l --list -a -r --show-current --contains? --points-at= --sort= --format= --count= "
     "--no-color", {}, Family::git},
    {"git:diff git:diff-index git:diff-files", getopt, Files::anything, kGit | kOptionalLocks,
     kGitDiffOptions, {}, Family::git},
    {"git:update-index", getopt, Files::anything, kGit, "-q --refresh --unmerged", {}, Family::git},
    {"git:config", getopt, Files::anything, kGit,
     "--get --get-all --get-regexp -l --list --bool --int --local --global -f= --file=", {},
     Family::git},
    {"git:ls-files", getopt, Files::anything, kGit | kTakesTimeForEntries,
     "-c --cached -d --deleted -m --modified -o --others -s --stage -z --exclude-standard "
     "--error-unmatch --full-name --deduplicate --recurse-submodules", {}, Family::git},
    {"git:status", getopt, Files::anything, kGit | kTakesTimeForEntries | kOptionalLocks,
     "-s --short -b --branch --porcelain? -z --ignore-submodules?",
     kGitStatus, Family::git},

    // A script may compare the times of any two names.
    {"cmake", subcommand, Files::anything, kCMake, "-E -S= -B= -H= -D=", kCMakeModes, Family::cmake},
    {"cmake:echo cmake:echo_append cmake:true cmake:false cmake:cat cmake:compare_files cmake:copy "
     "cmake:copy_if_different cmake:make_directory cmake:remove cmake:rm cmake:remove_directory "
     "cmake:rename cmake:create_symlink cmake:env cmake:chdir cmake:md5sum cmake:sha256sum "
     "cmake:cmake_echo_color cmake:cmake_progress_start cmake:cmake_progress_report "
     "cmake:cmake_depends cmake:cmake_link_script cmake:cmake_symlink_library",
     operands, Files::anything, kCMake | kIgnoresDirectoryStamps, "", {}, Family::cmake},
};

// clang-format on

}  // namespace

std::span<const ProgramRow> program_table() { return kPrograms; }

}  // namespace mk2ninja
