import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.zip.GZIPInputStream;
import org.semanticweb.HermiT.ReasonerFactory;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.*;
import org.semanticweb.owlapi.io.StreamDocumentSource;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

/**
 * Takes `hermit` or `elk`, a number of seconds and some files, and prints the direct is-a links.
 * It prints nothing if the time runs out. With `merge`, it prints their logic in functional syntax.
 */
public class Classify {
    public static void main(String[] arguments) throws Exception {
        new Timer(true).schedule(new TimerTask() {
            public void run() { Runtime.getRuntime().halt(0); }
        }, 1000 * Long.parseLong(arguments[1]));
        OWLOntology ontology = read(arguments[2]);
        for (int at = 3; at < arguments.length; at++) ontology.addAxioms(read(arguments[at]).axioms());
        if (arguments[0].equals("merge")) {
            OWLOntology logic = OWLManager.createOWLOntologyManager().createOntology();
            logic.addAxioms(ontology.axioms()
                .filter(a -> !a.isAnnotationAxiom() && !a.isOfType(AxiomType.SWRL_RULE))
                .map(a -> (OWLAxiom) a.getAxiomWithoutAnnotations()));
            logic.saveOntology(new FunctionalSyntaxDocumentFormat(), System.out);
            return;
        }
        boolean isElk = arguments[0].equals("elk");
        OWLReasoner reasoner = (isElk ? new ElkReasonerFactory() : new ReasonerFactory()).createReasoner(ontology);
        reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
        StringBuilder links = new StringBuilder();
        ontology.classesInSignature().forEach(sub -> {
            Set<OWLClass> above = new HashSet<>(Set.of(OWLManager.getOWLDataFactory().getOWLNothing()));
            if (!reasoner.getBottomClassNode().contains(sub)) {
                above = new HashSet<>(reasoner.getEquivalentClasses(sub).getEntities());
                above.addAll(reasoner.getSuperClasses(sub, true).getFlattened());
            }
            for (OWLClass sup : above) links.append(sub.getIRI() + "\t" + sup.getIRI() + "\n");
        });
        System.out.print(links);
        System.exit(0);
    }

    static OWLOntology read(String path) throws Exception {
        OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
        // Every import is an empty ontology, so that nothing is downloaded.
        manager.getIRIMappers().add((OWLOntologyIRIMapper) iri -> {
            try {
                File empty = File.createTempFile("import", ".ofn");
                empty.deleteOnExit();
                Files.writeString(empty.toPath(), "Ontology(<" + iri + ">)");
                return IRI.create(empty);
            } catch (IOException error) {
                throw new UncheckedIOException(error);
            }
        });
        InputStream file = new FileInputStream(path);
        return manager.loadOntologyFromOntologyDocument(new StreamDocumentSource(
            path.endsWith(".gz") ? new GZIPInputStream(file) : file,
            IRI.create(new File(path)),
            path.contains(".ofn") ? new FunctionalSyntaxDocumentFormat() : new RDFXMLDocumentFormat(),
            null));
    }
}
