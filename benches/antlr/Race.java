import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;

/**
 * Times a parser that ANTLR has generated. The arguments are the lexer's class, the parser's, the entry, the seconds for
 * each way of parsing, and the inputs. It prints the seconds of the first pass over them, and of the fastest pass in
 * each way: as generated, and in the two stages that ANTLR's authors advise for speed.
 */
public class Race {
    static final int FEWEST_PASSES = 5;

    public static void main(String[] arguments) throws Exception {
        var texts = new ArrayList<String>();
        for (int index = 4; index < arguments.length; index++) {
            texts.add(Files.readString(Path.of(arguments[index])));
        }
        var lexer = (Lexer) Class.forName(arguments[0]).getConstructor(CharStream.class).newInstance((Object) null);
        var parser = (Parser) Class.forName(arguments[1]).getConstructor(TokenStream.class).newInstance((Object) null);
        var entry = parser.getClass().getMethod(arguments[2]);
        parser.removeErrorListeners();
        parser.setErrorHandler(new BailErrorStrategy());
        var results = new ArrayList<Double>();
        for (var mode : new PredictionMode[] {PredictionMode.LL, PredictionMode.SLL}) {
            long deadline = System.nanoTime() + Long.parseLong(arguments[3]) * 1_000_000_000L;
            double fastest = Double.MAX_VALUE;
            for (int pass = 0; pass < FEWEST_PASSES || System.nanoTime() < deadline; pass++) {
                long start = System.nanoTime();
                for (String text : texts) {
                    lexer.setInputStream(CharStreams.fromString(text));
                    parser.setTokenStream(new CommonTokenStream(lexer));
                    if (!parses(parser, entry, mode) && !parses(parser, entry, PredictionMode.LL)) {
                        throw new IllegalStateException("an input does not parse");
                    }
                }
                fastest = Math.min(fastest, (System.nanoTime() - start) / 1e9);
                if (results.isEmpty()) {
                    results.add(fastest);
                }
            }
            results.add(fastest);
        }
        results.forEach(System.out::println);
    }

    static boolean parses(Parser parser, java.lang.reflect.Method entry, PredictionMode mode) throws Exception {
        parser.reset();
        parser.getInterpreter().setPredictionMode(mode);
        try {
            entry.invoke(parser);
            return parser.getCurrentToken().getType() == Token.EOF;
        } catch (java.lang.reflect.InvocationTargetException failure) {
            if (failure.getCause() instanceof ParseCancellationException) {
                return false;
            }
            throw failure;
        }
    }
}
