// Reads one ontology in the functional syntax from each line, and prints what HermiT finds in it.

import java.io.*;
import java.lang.management.ManagementFactory;
import java.util.*;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.io.StringDocumentSource;
import org.semanticweb.owlapi.model.*;

public class Hermit {
    static final long NANOSECONDS = 1_500_000_000L;

    @SuppressWarnings({"deprecation", "removal"})
    public static void main(String[] arguments) throws Exception {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = in.readLine()) != null; ) {
            var source = new StringDocumentSource(
                line, IRI.create("urn:test:line"), new FunctionalSyntaxDocumentFormat(), null);
            String[] answer = {"failed"};
            Thread worker = new Thread(() -> {
                try {
                    OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
                    answer[0] = conclusions(manager.loadOntologyFromOntologyDocument(source));
                } catch (Throwable error) {
                    // It has no answer to compare with.
                }
            });
            worker.start();
            // HermiT does not always heed a time limit of its own.
            while (worker.isAlive()) {
                worker.join(50);
                long spent = ManagementFactory.getThreadMXBean().getThreadCpuTime(worker.getId());
                if (spent > NANOSECONDS) worker.stop();
            }
            System.out.println(answer[0]);
        }
    }

    /** Returns triples, between tabs: `C < D`, `a : C` and `a = b`. */
    static String conclusions(OWLOntology ontology) {
        Configuration settings = new Configuration();
        Reasoner reasoner = new Reasoner(settings, ontology);
        if (!reasoner.isConsistent()) return "inconsistent";
        StringJoiner found = new StringJoiner("\t").add("consistent");
        OWLDataFactory make = ontology.getOWLOntologyManager().getOWLDataFactory();
        for (OWLClass sub : ontology.getClassesInSignature()) {
            Set<OWLClass> above = new HashSet<>(reasoner.getEquivalentClasses(sub).getEntities());
            above.addAll(reasoner.getSuperClasses(sub, false).getFlattened());
            for (OWLClass sup : above) found.add(sub.getIRI() + " < " + sup.getIRI());
        }
        for (OWLNamedIndividual one : ontology.getIndividualsInSignature()) {
            for (OWLClass type : ontology.getClassesInSignature()) {
                OWLClassExpression other = make.getOWLObjectComplementOf(type);
                if (!reasoner.isSatisfiable(make.getOWLObjectIntersectionOf(make.getOWLObjectOneOf(one), other)))
                    found.add(one.getIRI() + " : " + type.getIRI());
            }
            for (OWLNamedIndividual two : ontology.getIndividualsInSignature()) {
                if (one.compareTo(two) < 0 && reasoner.isSameIndividual(one, two))
                    found.add(one.getIRI() + " = " + two.getIRI());
            }
        }
        return found.toString();
    }
}
