import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.Grammar;
import org.antlr.v4.tool.LexerGrammar;

/**
 * ANTLR's own trees, from its interpreter. Each line of standard input has, with tabs between them: a lexer's file or
 * nothing, a parser's file, an entry, and inputs. The answer is a line for each input: its tree, or "!" and why not.
 */
public class Reference {
    /** For all the inputs of one line. */
    static final long TIME_LIMIT_NANOS = 60_000_000_000L;

    public static void main(String[] arguments) throws Exception {
        var jobs = new BufferedReader(new InputStreamReader(System.in));
        for (String job; (job = jobs.readLine()) != null; ) {
            String[] fields = job.split("\t");
            Grammar[] grammars = load(fields[0], fields[1]);
            long deadline = System.nanoTime() + TIME_LIMIT_NANOS;
            LexerInterpreter lexer = null;
            ParserInterpreter parser = null;
            for (int index = 3; index < fields.length; index++) {
                try {
                    var text = CharStreams.fromString(Files.readString(Path.of(fields[index])));
                    // Both keep what they have learnt from one input for the next.
                    lexer = lexer == null ? grammars[0].createLexerInterpreter(text) : lexer;
                    lexer.setInputStream(text);
                    var tokens = tokensUntil(lexer, deadline);
                    parser = parser == null ? grammars[1].createParserInterpreter(tokens) : parser;
                    parser.setTokenStream(tokens);
                    System.out.println(parse(lexer, parser, grammars[1].getRule(fields[2]).index));
                } catch (RuntimeException | StackOverflowError | OutOfMemoryError failure) {
                    System.out.println("!no answer: " + failure.getClass().getSimpleName());
                }
            }
        }
    }

    static Grammar[] load(String lexerFile, String parserFile) {
        var tool = new Tool();
        tool.libDirectory = Path.of(parserFile).getParent().toString();
        tool.grammarEncoding = "UTF-8";
        try {
            if (lexerFile.isEmpty()) {
                Grammar combined = tool.loadGrammar(parserFile);
                return new Grammar[] {combined, combined};
            }
            var lexer = (LexerGrammar) tool.loadGrammar(lexerFile);
            Grammar parser = new Grammar(tool, tool.parseGrammar(parserFile)) {
                @Override
                public void importTokensFromTokensFile() {
                    importVocab(lexer);
                }
            };
            parser.fileName = parserFile;
            parser.ast.g = parser;
            org.antlr.v4.tool.GrammarTransformPipeline.setGrammarPtr(parser, parser.ast);
            tool.process(parser, false);
            return new Grammar[] {lexer, parser};
        } catch (RuntimeException failure) {
            return new Grammar[2];
        }
    }

    static CommonTokenStream tokensUntil(Lexer lexer, long deadline) {
        return new CommonTokenStream(lexer) {
            @Override
            public void consume() {
                if (System.nanoTime() > deadline) {
                    throw new java.util.concurrent.CancellationException();
                }
                super.consume();
            }
        };
    }

    static String parse(Lexer lexer, ParserInterpreter parser, int entry) {
        var errors = new ArrayList<String>();
        var listener = new BaseErrorListener() {
            @Override
            public void syntaxError(Recognizer<?, ?> r, Object o, int line, int column, String m, RecognitionException e) {
                errors.add("!error at " + line + ":" + (column + 1));
            }
        };
        for (Recognizer<?, ?> recognizer : new Recognizer<?, ?>[] {lexer, parser}) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(listener);
        }
        ParseTree tree = parser.parse(entry);
        if (!errors.isEmpty()) {
            return errors.get(0);
        }
        if (parser.getCurrentToken().getType() != Token.EOF) {
            return "!stops before the end, in line " + parser.getCurrentToken().getLine();
        }
        var text = new StringBuilder();
        write(tree, parser, text);
        return text.substring(1);
    }

    /** As an s-expression, with each token as its length in characters, and without EOF. */
    static void write(ParseTree tree, Parser parser, StringBuilder text) {
        if (tree instanceof TerminalNode leaf) {
            Token token = leaf.getSymbol();
            if (token.getType() != Token.EOF) {
                text.append(' ').append(token.getStopIndex() - token.getStartIndex() + 1);
            }
            return;
        }
        text.append(" (").append(parser.getRuleNames()[((RuleContext) tree).getRuleIndex()]);
        for (int index = 0; index < tree.getChildCount(); index++) {
            write(tree.getChild(index), parser, text);
        }
        text.append(')');
    }
}
