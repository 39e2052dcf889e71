# Push the image to your registry, name it below, and make the Secret. See docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: relay-power
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: relay-power}
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/name: relay-power}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      automountServiceAccountToken: false
      # A Service's own variables would share the prefix RELAY_POWER_ with the settings.
      enableServiceLinks: false
      # Above the drain delay plus the shutdown time-out.
      terminationGracePeriodSeconds: 30
      containers:
        - name: relay-power
          image: relay-power:local
          env:
            - name: RELAY_POWER_API_KEYS
              valueFrom:
                secretKeyRef: {name: relay-power, key: api-keys}
            - {name: RELAY_POWER_DRAIN_DELAY, value: 5s}
            # One less than the CPU limit. A lower priority does not spare the quota, so workers
            # that could spend it all would get small requests throttled.
            - {name: RELAY_POWER_WORKERS, value: "1"}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
---
apiVersion: v1
kind: Service
metadata:
  name: relay-power
spec:
  selector: {app.kubernetes.io/name: relay-power}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: relay-power
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: relay-power}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
